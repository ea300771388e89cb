import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';

// The module that `build` made for `backend`.
export async function load(backend) {
  const file = (ending) => new URL(`pkg/${backend}/rsakit_wasm_bench${ending}`, import.meta.url);
  const bindings = await import(file('.js'));
  bindings.initSync({ module: readFileSync(file('_bg.wasm')) });
  assert.equal(bindings.backend(), backend);
  return bindings;
}
