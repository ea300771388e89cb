// The installed package, checked by Node's own cryptography. Any key or prime passes alike.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { checkPrimeSync, createPrivateKey, createPublicKey, sign, verify } from 'node:crypto';
import { getEventListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { test } from 'node:test';
import { generateKeyPair, generatePrime, isPrime } from 'rsakit';

const number = (member) => BigInt(`0x${Buffer.from(member, 'base64url').toString('hex')}`);
const isSafe = (p) => checkPrimeSync(p) && checkPrimeSync(p / 2n);

test('a pair signs and verifies, in each format', async () => {
  for (const [options, bits] of [[undefined, 3072], [{ bits: 2048, format: 'jwk' }, 2048]]) {
    const pair = await generateKeyPair(options);
    const format = options?.format ?? 'pem';
    const privateKey = createPrivateKey({ key: pair.privateKey, format });
    const publicKey = createPublicKey({ key: pair.publicKey, format });
    assert.deepEqual(privateKey.export({ format, type: 'pkcs8' }), pair.privateKey);
    assert.deepEqual(publicKey.export({ format, type: 'spki' }), pair.publicKey);
    assert.equal(publicKey.asymmetricKeyDetails.modulusLength, bits);
    assert(verify('sha256', Buffer.from('hello'), publicKey, sign('sha256', Buffer.from('hello'), privateKey)));
  }
});

test("a safe key's numbers are safe primes, each under its own name", async () => {
  const { privateKey } = await generateKeyPair({ bits: 2048, safe: true, format: 'jwk' });
  const [n, d, p, q, dp, dq, qi] = ['n', 'd', 'p', 'q', 'dp', 'dq', 'qi'].map((name) => number(privateKey[name]));
  assert(isSafe(p) && isSafe(q));
  assert.deepEqual([p * q, d % (p - 1n), d % (q - 1n), (qi * q) % p], [n, dp, dq, 1n]);
});

test('a prime has its size and its kind', async () => {
  for (const safe of [false, true]) {
    for (const secret of [false, true]) {
      const p = await generatePrime({ bits: 257, safe, secret });
      assert(p >> 256n === 1n && (safe ? isSafe(p) : checkPrimeSync(p)));
      if (secret) assert.deepEqual([p >> 255n, p % 4n], [3n, 3n]);
    }
  }
});

test('calls at once, more than there are cores, each get their own answer', async () => {
  const numbers = [-7, 0, 1n, 2, 561, 2n ** 127n - 1n, 2n ** 128n + 1n];
  const answers = [false, false, false, true, false, true, false];
  const repeated = (list) => Array(availableParallelism()).fill(list).flat();
  assert.deepEqual(await Promise.all(repeated(numbers).map((n) => isPrime(n))), repeated(answers));
});

test('a signal stops calls that run or wait, and the next call works', async () => {
  const stop = new AbortController();
  const long = () => generateKeyPair({ bits: 6144, safe: true, signal: stop.signal, onProgress: (now) => stop.abort(now) });
  for (const { reason } of await Promise.allSettled(Array.from({ length: availableParallelism() + 1 }, long))) {
    assert(reason.candidates > 0);
  }
  await assert.rejects(isPrime(7, { signal: AbortSignal.abort() }), { name: 'AbortError' });
  await assert.rejects(generatePrime({ bits: 1024, onProgress: () => assert.fail('thrown') }), /thrown/);
  assert(await isPrime(7));
});

test('calls that are cancelled together start no worker, and leave no warning or listener', async (t) => {
  const seen = [];
  for (const event of ['worker', 'warning']) {
    const note = () => seen.push(event);
    process.on(event, note);
    t.after(() => process.off(event, note));
  }
  const pause = () => new Promise((resolve) => setTimeout(resolve));
  for (const signals of [1, 300]) {
    const stops = Array.from({ length: signals }, () => new AbortController());
    const long = (_, i) => generateKeyPair({ bits: 6144, safe: true, signal: stops[i % signals].signal });
    const calls = Promise.allSettled(Array.from({ length: 300 }, long));
    await pause();
    assert(!seen.splice(0).includes('warning'));
    for (const stop of stops) stop.abort('stopped');
    assert((await calls).every(({ reason }) => reason === 'stopped'));
    await pause();
    assert.deepEqual([seen, getEventListeners(stops[0].signal, 'abort')], [[], []]);
  }
});

test('a call that waits behind cancelled ones runs, and a signal serves again after its calls end', async () => {
  const stop = new AbortController();
  assert(await isPrime(7, { signal: stop.signal }));
  const long = () => generateKeyPair({ bits: 6144, safe: true, signal: stop.signal }).catch(() => 'stopped');
  const calls = [...Array.from({ length: availableParallelism() }, long), isPrime(7)];
  stop.abort();
  assert.deepEqual((await Promise.all(calls)).slice(-2), ['stopped', true]);
});

test('bad arguments reject with a cause and a remedy', async () => {
  for (const [call, message] of [
    [() => generateKeyPair({ bits: 1024 }), /1024 bits is weak; choose 2048 bits or more$/],
    [() => generateKeyPair({ bits: 2 ** 32 + 2048 }), /bits must be/],
    [() => generateKeyPair({ bits: '2048' }), /bits must be/],
    [() => generateKeyPair({ modulusLength: 4096 }), /no option modulusLength; use bits/],
    [() => generateKeyPair({ format: 'der' }), /'pem' or 'jwk'/],
    [() => generateKeyPair({ safe: 'false' }), /true or false/],
    [() => generateKeyPair(2048), /must be an object/],
    [() => generatePrime(), /size is missing/],
    [() => generatePrime({ bits: 1 }), /from 2 to 16384/],
    [() => generatePrime({ bits: 64, secret: true }), /256/],
    [() => isPrime(2 ** 61), /must be a bigint/],
    [() => isPrime(2n ** 65536n), /65536 bits/],
  ]) {
    await assert.rejects(call, message);
  }
});

test('a program waits for its answers, and then ends by itself', () => {
  const program = "import { isPrime } from 'rsakit'; console.log(await isPrime(7), await isPrime(9))";
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', program], { timeout: 60_000 });
  assert.equal(`${output}`, 'true false\n');
});
