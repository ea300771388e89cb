// Listening to AbortSignals, with one listener on each however many calls share it. Node warns of
// a leak at the eleventh.

const listening = new WeakMap();

// Calls `handler` when `signal` aborts. It returns a function that undoes this.
export function onAbort(signal, handler) {
  const { handlers = new Set(), notify = () => handlers.forEach((each) => each()) } = listening.get(signal) ?? {};
  listening.set(signal, { handlers, notify });
  if (handlers.size === 0) signal.addEventListener('abort', notify);
  handlers.add(handler);
  return () => {
    handlers.delete(handler);
    if (handlers.size === 0) signal.removeEventListener('abort', notify);
  };
}
