import { abortTogether } from '../core/call/run.js';

interface Subscription {
  readonly callbacks: Set<() => void>;
  readonly listener: () => void;
}

const subscriptions = /* @__PURE__ */ new WeakMap<AbortSignal, Subscription>();

function subscribe(signal: AbortSignal): Subscription {
  const callbacks = new Set<() => void>();
  const listener = (): void => abortTogether(() => callbacks.forEach((callback) => callback()));
  subscriptions.set(signal, { callbacks, listener });
  signal.addEventListener('abort', listener);
  return { callbacks, listener };
}

/**
 * Calls back when a signal aborts, and returns the function that stops. All calls share one listener:
 * Node warns of more than ten, and takes quadratic time over many.
 */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  const { callbacks, listener } = subscriptions.get(signal) ?? subscribe(signal);
  callbacks.add(callback);
  return () => {
    callbacks.delete(callback);
    if (callbacks.size) return;
    subscriptions.delete(signal);
    signal.removeEventListener('abort', listener);
  };
}
