/** Runs a function in the async context (`AsyncLocalStorage`) of an earlier moment. */
export interface Context {
  runInAsyncScope(fn: () => void): void;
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

const NO_CONTEXT: Context = { runInAsyncScope: (fn) => fn() };

/** The caller's context, for a run that another caller's timer or `flush()` will start. */
export function captureContext(): Context {
  return asyncHooks ? new asyncHooks.AsyncResource('bedeck') : NO_CONTEXT;
}
