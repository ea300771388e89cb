// Times key generation in Node: `./build && npm install && node race.mjs [BITS:ROUNDS...]`.

import { generateKeyPairSync } from 'node:crypto';
import forge from 'node-forge';
import { load } from './load.mjs';
import { race } from './table.mjs';

// Otherwise node-forge hands the work to Node.
forge.options.usePureJavaScript = true;
const [simd, portable] = [await load('simd128'), await load('portable')];

const contenders = [
  ['rsa, with simd128', 1, simd.rsa_key],
  ['rsa, without', 0.5, portable.rsa_key],
  ['rsakit, with simd128', 3, simd.rsakit_key],
  ['rsakit, without', 1, portable.rsakit_key],
  ['node-forge', 0.25, (bits) => forge.pki.rsa.generateKeyPair({ bits })],
  ["Node's native generator", 1, (bits) => generateKeyPairSync('rsa', { modulusLength: bits })],
];

console.log(`Node ${process.version}, with OpenSSL ${process.versions.openssl}.`);
// The first keys give the engine time to optimise.
for (let i = 0; i < 2; i++) contenders.forEach(([, , make]) => make(2048));

const plans = process.argv.length > 2 ? process.argv.slice(2) : ['2048:80', '3072:24', '4096:12'];
for (const [bits, rounds] of plans.map((plan) => plan.split(':').map(Number))) {
  race(`RSA-${bits}`, bits, rounds, contenders);
}
