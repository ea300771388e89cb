// Runs calls in workers, up to one for each core. A worker is kept for the next call, since
// starting one takes about as long as making a key.

import { onAbort } from './signals.js';

// `compile(signal)` gives the WebAssembly module, and `start(onMessage, onError)` a worker.
export function pool({ cores, compile, start }) {
  const idle = new Set();
  const waiting = new Set();
  let running = 0;
  // The download of the module, finished or not, that the next call will use.
  let download;

  function startDownload() {
    const stop = new AbortController();
    const started = { stop, calls: 0, isDone: false };
    started.module = compile(stop.signal).then((module) => {
      started.isDone = true;
      return module;
    });
    return started;
  }

  // A call that ends before the module has come may have met a download that failed or stalled.
  // Later calls start another, and this one goes on only while some call still waits for it.
  function leave(used) {
    used.calls--;
    if (used.isDone) return;
    if (download === used) download = undefined;
    if (used.calls === 0) used.stop.abort();
  }

  function hire() {
    const [kept] = idle;
    if (idle.delete(kept)) return kept;
    const worker = start(
      (message) => worker.call?.receive(message),
      (error) => (worker.call ? worker.call.fail(error) : idle.delete(worker)),
    );
    return worker;
  }

  function dispatch() {
    for (const begin of waiting) {
      if (running >= cores) return;
      waiting.delete(begin);
      begin();
    }
  }

  return (name, values, { signal, onProgress }) =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      let worker;
      let used;
      let isOver = false;

      // Rust cannot be interrupted, so a call that ends early takes its worker with it.
      function end(isFinished) {
        isOver = true;
        stopListening?.();
        waiting.delete(begin);
        if (!worker) return;
        leave(used);
        worker.call = null;
        worker.unref?.();
        if (isFinished) idle.add(worker);
        else worker.terminate();
        running--;
        // Calls are often cancelled together, and those that wait must not each get a worker first.
        if (isFinished) dispatch();
        else setTimeout(dispatch);
      }
      function fail(error) {
        if (!isOver) end(false);
        reject(error);
      }
      const stopListening = signal && onAbort(signal, () => fail(signal.reason));

      function receive({ progress, result, refusal }) {
        if (progress) return void (async () => onProgress?.(progress))().catch(fail);
        end(true);
        if (refusal) reject(new Error(refusal));
        else resolve(result);
      }

      function begin() {
        try {
          worker = hire();
        } catch (error) {
          return fail(error);
        }
        running++;
        worker.call = { receive, fail };
        worker.ref?.();
        used = download ??= startDownload();
        used.calls++;
        used.module.then((module) => isOver || worker.postMessage({ module, name, values })).catch(fail);
      }

      waiting.add(begin);
      dispatch();
    });
}
