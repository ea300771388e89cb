// node seeded-keys.mjs FOLDER: both WebAssembly back ends make the key for each seed there.

import assert from 'node:assert/strict';
import { createPrivateKey } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { load } from '../bench/wasm/load.mjs';

const read = (name) => readFileSync(`${process.argv[2]}/${name}`, 'utf8');
const seeds = readdirSync(process.argv[2]).filter((name) => name.endsWith('.seed'));
assert(seeds.length > 0);
for (const backend of ['simd128', 'portable']) {
  const module = await load(backend);
  for (const name of seeds) {
    const { n } = createPrivateKey(read(name.replace('.seed', '.pem'))).export({ format: 'jwk' });
    const modulus = module.seeded_modulus(parseInt(name), Buffer.from(read(name), 'hex'));
    assert.equal(modulus, Buffer.from(n, 'base64url').toString('hex'), `${backend}: ${name}`);
  }
  console.log(`${backend}: ${seeds.length} seeded keys are right`);
}
