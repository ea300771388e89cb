// The package in Node.

import { readFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { calls } from '../calls.js';
import { pool } from '../pool.js';

const run = pool({
  cores: availableParallelism(),
  compile: async () => WebAssembly.compile(await readFile(new URL('../../pkg/rsakit_js_bg.wasm', import.meta.url))),
  // The program's own flags, such as --input-type, may not suit a worker.
  start: (onMessage, onError) =>
    new Worker(new URL('./worker.js', import.meta.url), { execArgv: [] }).on('message', onMessage).on('error', onError),
});

export const { generateKeyPair, generatePrime, isPrime } = calls(run);
