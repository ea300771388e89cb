// Times safe primes in WebAssembly: `./build && node safe.mjs [BITS [ROUNDS]]`.

import { load } from './load.mjs';
import { race } from './table.mjs';

const [bits = 1024, rounds = 12] = process.argv.slice(2).map(Number);
const simd = await load('simd128');
const contenders = [
  ['crypto-primes', 1, simd.crypto_primes_safe_prime],
  ['rsakit, secret', 5, simd.rsakit_safe_prime],
];

console.log(`Node ${process.version}.`);
race(`A ${bits}-bit safe prime`, bits, rounds, contenders);
