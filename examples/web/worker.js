// Makes one key, away from the page's thread. The page cancels by ending this worker.

import init, { generate } from './pkg/keygen_web.js';

let lastReport = 0;

// Called from Rust after each batch of candidates, which is more often than a screen can show.
self.reportProgress = (candidates) => {
  if (performance.now() - lastReport < 50) return;
  lastReport = performance.now();
  postMessage({ candidates });
};

self.onmessage = async ({ data: bits }) => {
  try {
    await init();
    postMessage({ files: generate(bits) });
  } catch (error) {
    postMessage({ error: error.message });
  }
};
