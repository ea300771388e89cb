// The package in a browser. Bundlers know both of these forms of `new URL`, and copy the files.

import { calls } from '../calls.js';
import { pool } from '../pool.js';

const run = pool({
  cores: globalThis.navigator?.hardwareConcurrency ?? 2,
  async compile(signal) {
    const response = await fetch(new URL('../../pkg/rsakit_js_bg.wasm', import.meta.url), { signal });
    if (!response.ok) throw new Error(`cannot fetch ${response.url}: status ${response.status}; serve the whole package`);
    return WebAssembly.compile(await response.arrayBuffer());
  },
  start(onMessage, onError) {
    const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }) => onMessage(data);
    worker.onerror = ({ message }) =>
      onError(new Error(message ?? "the worker did not load; serve the whole package from the page's own origin"));
    return worker;
  },
});

export const { generateKeyPair, generatePrime, isPrime } = calls(run);
