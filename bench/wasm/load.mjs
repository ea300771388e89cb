import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';

// The module that `build` made for `backend`, in `folder`.
export async function load(backend, folder = backend) {
  const file = (ending) => new URL(`pkg/${folder}/rsakit_wasm_bench${ending}`, import.meta.url);
  const bindings = await import(file('.js'));
  bindings.initSync({ module: readFileSync(file('_bg.wasm')) });
  assert.equal(bindings.backend(), backend);
  return bindings;
}
