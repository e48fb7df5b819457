/** Runs a function in the async context (`AsyncLocalStorage`) of an earlier moment. */
export interface Context {
  runInAsyncScope(fn: () => void, self?: unknown): void;
}

/** The part of `AsyncLocalStorage` that is used. */
export interface AsyncStorage<T> {
  run<A>(store: T, fn: (argument: A) => unknown, argument: A): unknown;
  getStore(): T | undefined;
  disable(): void;
}

interface AsyncHooks {
  AsyncResource: new (type: string) => Context;
  AsyncLocalStorage: new <T>() => AsyncStorage<T>;
}

/** The little that is used of Node's `process`, which browsers lack. */
interface NodeProcess {
  nextTick?(callback: () => void): void;
  getBuiltinModule?(id: 'node:async_hooks'): AsyncHooks;
}

export const node = (globalThis as { process?: NodeProcess }).process;
export const asyncHooks = node?.getBuiltinModule?.('node:async_hooks');

/** The caller's context, for a run that another caller, a timer or `flush()` will start. */
export function captureContext(): Context {
  if (asyncHooks) return new asyncHooks.AsyncResource('bedeck');
  // In a browser, Angular's zone is the context.
  const zone = (globalThis as { Zone?: { current: { run: Context['runInAsyncScope'] } } }).Zone
    ?.current;
  return { runInAsyncScope: (fn, self) => (zone ? zone.run(fn, self) : fn.call(self)) };
}
