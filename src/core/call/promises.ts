import { type Invoke, type Layer, stackOf } from '../decorate/layer.js';
import type { Fn } from '../types.js';
import { hasMethod, isObject, isObservable, isThenable, tagOf } from '../values.js';
import { warn } from '../warnings.js';
import { isDrop } from './drops.js';

const refusals = /* @__PURE__ */ new WeakSet<object>();

/** Whether an error came from the method, and is neither a drop nor the refusal of an Observable. */
export function isFailure(layer: Layer, error: unknown): boolean {
  return !isDrop(layer, error) && !refusals.has(error as object);
}

/** For a layer that always gives a promise: turns a synchronous throw into a rejection. */
export function rejectOnThrow(layer: Layer, invoke: Invoke): Invoke {
  layer.returnsPromises = true;
  return (self, args, run) => {
    try {
      return invoke(self, args, run);
    } catch (error) {
      return Promise.reject(error);
    }
  };
}

/**
 * For a layer that awaits its method. An Observable or a generator does its work later, out of the
 * decorator's sight: the first is refused, and the second is warned of.
 */
export function refuseObservables(layer: Layer, next: Invoke): Invoke {
  return (self, args, run) => {
    const result = next(self, args, run);
    if (isObject(result) && !isThenable(result)) checkEager(layer, result);
    return result;
  };
}

function checkEager(layer: Layer, result: object): void {
  if (isObservable(result)) {
    const advice = 'it cannot await an Observable; use firstValueFrom, or bedeck/rxjs';
    const error = new TypeError(`${layer.label}: ${advice}.`);
    refusals.add(error);
    throw error;
  }
  if (['next', 'return', 'throw'].every((name) => hasMethod(result, name))) {
    const advice = 'return a promise, or decorate the async method that the generator calls';
    warn(layer, 'single-use', `a generator's body runs later, outside the decorator; ${advice}`);
  }
}

/** The helpers by which tsc, esbuild, Babel and swc compile an async function's body. */
const COMPILED_ASYNC = /^[^{]*\{\s*return [\w$.(), ]*?(__awaiter|__async|_async_?to_?generator)/i;

/**
 * Whether what lies beneath a layer shows that it returns a promise, before it has been called. Code
 * can be compiled so that nothing shows it, so this serves only to shape a stand-in for a result.
 */
export function showsPromise(layer: Layer): boolean {
  const stack = stackOf(layer);
  const { target, member, method } = stack.filter(({ method }) => method).at(-1)!;
  return (
    stack.some(({ returnsPromises }) => returnsPromises) ||
    (!!target && Reflect.getOwnMetadata('design:returntype', target, member!) === Promise) ||
    isAsyncFunction(method!)
  );
}

function isAsyncFunction(fn: Fn): boolean {
  return tagOf(fn) === 'AsyncFunction' || COMPILED_ASYNC.test(Function.prototype.toString.call(fn));
}
