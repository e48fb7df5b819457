import { noop } from '../values.js';
import { setTimer } from './clock.js';

/** Runs a function in the async context (`AsyncLocalStorage`, a zone) of an earlier moment. */
export interface Context {
  runInAsyncScope<T>(fn: () => T, self?: unknown): T;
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

/** What only some hosts have: Node's `process`, and Angular's zone.js. */
interface Host {
  process?: {
    nextTick?(callback: () => void): void;
    getBuiltinModule?(id: 'node:async_hooks'): AsyncHooks;
  };
  Zone?: { current?: { run: Context['runInAsyncScope'] } };
}

const host = globalThis as Host;
export const asyncHooks = host.process?.getBuiltinModule?.('node:async_hooks');
// Read at load, so that fake timers installed later do not hold up what waits for no time.
const nextTick = host.process?.nextTick;

const NO_CONTEXT: Context = { runInAsyncScope: (fn, self) => fn.call(self) };

function nodeContext(): Context {
  return asyncHooks ? new asyncHooks.AsyncResource('bedeck') : NO_CONTEXT;
}

/** The context in which bedeck was loaded, which belongs to no request. */
export const rootContext: Context = /* @__PURE__ */ nodeContext();

/** The caller's context, for a run that another caller, a timer or `flush()` will start. */
export function captureContext(): Context {
  const context = nodeContext();
  const zone = host.Zone?.current;
  if (!zone) return context;
  return { runInAsyncScope: (fn, self) => context.runInAsyncScope(() => zone.run(fn, self)) };
}

/** Calls back once the promise reactions of this tick have run. Returns the function that cancels. */
export function afterTick(callback: () => void): () => void {
  // Angular's `fakeAsync` sees timers, but not a `nextTick` that was read at load.
  if (!nextTick || host.Zone) return setTimer(callback, 0);
  let pending = callback;
  void Promise.resolve().then(() => nextTick(() => pending()));
  return () => (pending = noop);
}
