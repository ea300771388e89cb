// What runs in a worker: one call at a time, with its progress and then its result.

import * as rust from '../pkg/rsakit_js.js';

// Rust reports after each batch of candidates, which is more often than anyone can read.
const REPORT_MS = 50;

export function serve({ module, name, values }, send) {
  const parts = {};
  let due = 0;
  globalThis.rsakitHost = {
    progress(candidates, primes) {
      if (performance.now() < due) return;
      due = performance.now() + REPORT_MS;
      send({ progress: { candidates, primes } });
    },
    deliver(part, bytes) {
      parts[part] = bytes.slice();
    },
  };
  try {
    rust.initSync({ module });
    send({ result: rust[name](...values) ?? parts });
  } catch (error) {
    // Rust refuses with a string. Anything else is a fault, which ends this worker.
    if (typeof error !== 'string') throw error;
    send({ refusal: error });
  } finally {
    for (const bytes of Object.values(parts)) bytes.fill(0);
  }
}
