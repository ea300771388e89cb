// The compiler accepts right uses of the types, and refuses wrong ones.

import { generateKeyPair, generatePrime, isPrime } from 'rsakit';

const pem: string = (await generateKeyPair({ bits: 2048, onProgress: (now) => now.candidates.toFixed() })).privateKey;
const jwk: JsonWebKey = (await generateKeyPair({ format: 'jwk', signal: AbortSignal.timeout(1) })).privateKey;
const answer: boolean = await isPrime(await generatePrime({ bits: 256, safe: true, secret: true }));

// @ts-expect-error
await generateKeyPair({ format: 'der' });
// @ts-expect-error
(await generateKeyPair({ format: 'jwk' })).publicKey.d;
// @ts-expect-error
await generatePrime({});
