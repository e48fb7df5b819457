/** Runs a function in the async context (`AsyncLocalStorage`) of an earlier moment. */
export interface Context {
  runInAsyncScope(fn: () => void): void;
}

/** The little that is used of Node's `process`, which browsers lack. */
export interface NodeProcess {
  nextTick?(callback: () => void): void;
  getBuiltinModule?(id: 'node:async_hooks'): { AsyncResource: new (type: string) => Context };
}

export const node: NodeProcess | undefined = (globalThis as { process?: NodeProcess }).process;

const AsyncResource = node?.getBuiltinModule?.('node:async_hooks').AsyncResource;
const NO_CONTEXT: Context = { runInAsyncScope: (fn) => fn() };

/** The caller's context, for a run that another caller's timer or `flush()` will start. */
export function captureContext(): Context {
  return AsyncResource ? new AsyncResource('bedeck') : NO_CONTEXT;
}
