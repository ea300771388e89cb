// Times the npm package against Node's own generator: `../../js/build && node package.mjs [BITS [KEYS]]`.

import { execFileSync } from 'node:child_process';
import { generateKeyPair as native } from 'node:crypto';
import { promisify } from 'node:util';
import { generateKeyPair } from '../../js/lib/node/index.js';
import { printTimes } from './table.mjs';

const [bits = 2048, keys = 200] = process.argv.slice(2).map(Number);
const pem = { privateKeyEncoding: { type: 'pkcs8', format: 'pem' }, publicKeyEncoding: { type: 'spki', format: 'pem' } };

async function time(make) {
  const start = performance.now();
  await make();
  return performance.now() - start;
}

const first = `const start = performance.now();
  await (await import('${new URL('../../js/lib/node/index.js', import.meta.url)}')).generateKeyPair({ bits: ${bits} });
  console.log(performance.now() - start)`;

// Each makes one key at a time, off the main thread. The first row starts its worker once, and the last for every key.
const contenders = [
  ['the package', 1, () => time(() => generateKeyPair({ bits }))],
  ["Node's own generator", 1, () => time(() => promisify(native)('rsa', { modulusLength: bits, ...pem }))],
  ['the package, first key of a process', 0.25, () => Number(execFileSync(process.execPath, ['--input-type=module', '-e', first]))],
];
const times = contenders.map(() => []);
for (let round = 1; round <= keys; round++) {
  for (const [i, [, share, measure]] of contenders.entries()) {
    if (times[i].length < share * round) times[i].push(await measure());
  }
}
console.log(`Node ${process.version}, with OpenSSL ${process.versions.openssl}.`);
printTimes(`RSA-${bits}`, contenders.map(([name]) => name), times);
