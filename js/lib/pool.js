// Runs calls in workers, up to one for each core. A worker is kept for the next call, since
// starting one takes about as long as making a key.

// `compile()` gives the WebAssembly module, and `start(onMessage, onError)` a worker.
export function pool({ cores, compile, start }) {
  const idle = new Set();
  const waiting = new Set();
  let running = 0;
  let compiled;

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
      let isOver = false;

      // Rust cannot be interrupted, so a call that ends early takes its worker with it.
      function end(isFinished) {
        isOver = true;
        signal?.removeEventListener('abort', abort);
        waiting.delete(begin);
        if (!worker) return;
        worker.call = null;
        worker.unref?.();
        if (isFinished) idle.add(worker);
        else worker.terminate();
        running--;
        dispatch();
      }
      function fail(error) {
        if (!isOver) end(false);
        reject(error);
      }
      const abort = () => fail(signal.reason);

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
        compiled ??= compile();
        compiled.then(
          (module) => isOver || worker.postMessage({ module, name, values }),
          (error) => {
            compiled = undefined;
            throw error;
          },
        ).catch(fail);
      }

      signal?.addEventListener('abort', abort);
      waiting.add(begin);
      dispatch();
    });
}
