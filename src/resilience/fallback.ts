import type { Call } from '../core/call/call.js';
import { tryAsync, trySync } from '../core/call/callbacks.js';
import { invokeOf } from '../core/call/frame.js';
import { PendingCalls } from '../core/call/pending-calls.js';
import { isFailure, refuseObservables, showsPromise } from '../core/call/promises.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { FUNCTION } from '../core/decorate/options.js';
import { emit } from '../core/events.js';
import { keepState } from '../core/owners.js';
import type { Decorator, Fn, Task } from '../core/types.js';
import { isThenable } from '../core/values.js';
import type { WhenOptions } from './failures.js';

/** Supplies a result in place of an error. */
export type FallbackHandler<This, A extends unknown[], R = unknown> = {
  // A method's parameter is bivariant, so a handler may declare the kind of error it expects.
  handle(this: This, error: unknown, ...args: A): R;
}['handle'];

type Options = WhenOptions & { handler: Fn };

function fallBack(layer: Layer, { handler, when }: Options, below: Invoke): Invoke {
  const next = refuseObservables(layer, below);
  const handle = invokeOf(handler);
  const stateOf = keepState(layer, () => new PendingCalls(layer, { fallbacks: 0 }));
  /** A guard above an async method throws at once, and callers must still get a promise. */
  let isAsync: boolean | undefined;

  function substitute(call: Call, args: unknown[], error: unknown): unknown {
    stateOf(call.self).count('fallbacks');
    emit(layer, 'fallback', { error });
    return handle(call.self, [error, ...args], call);
  }

  function finishAsync(call: Call, args: unknown[], result: unknown): unknown {
    call.finish(result, undefined, (error) => {
      if (!isFailure(layer, error)) return call.reject(error);
      call.andThen(!when || tryAsync(layer, when, call.self, [error]), (wanted) =>
        wanted ? call.waitFor(substitute(call, args, error)) : call.reject(error),
      );
    });
    return call.promise;
  }

  function recoverNow(call: Call, args: unknown[], error: unknown): unknown {
    let result: unknown;
    try {
      const wanted = isFailure(layer, error) && (!when || trySync(layer, when, call.self, [error]));
      if (!wanted) throw error;
      result = substitute(call, args, error);
      return isThenable(result) ? call.promise : result;
    } finally {
      if (isThenable(result)) call.waitFor(result);
      else call.resolve(undefined);
      call.finishNow({ error });
    }
  }

  return (self, given, parent) => {
    const call = stateOf(self).open(self, parent);
    const args = call.begin(given);
    let result: unknown;
    try {
      result = next(self, args, call);
    } catch (error) {
      if (!(isAsync ??= showsPromise(layer))) return recoverNow(call, args, error);
      return finishAsync(call, args, Promise.reject(error));
    }
    isAsync = isThenable(result);
    if (isAsync) return finishAsync(call, args, result);
    call.finishNow();
    call.resolve(undefined);
    return result;
  };
}

const FALLBACK: Behaviour<Options> = {
  name: 'Fallback',
  first: 'handler',
  rules: { handler: FUNCTION, when: FUNCTION },
  build: fallBack,
};

/** Answers a throw or rejection with what `handler(error, ...args)` returns. */
export function Fallback<This, A extends unknown[] = never, R = unknown>(
  handler: FallbackHandler<
    This,
    A,
    NoInfer<R extends PromiseLike<infer V> ? V | PromiseLike<V> : R>
  >,
  options?: WhenOptions<This>,
): Decorator<This, A, R>;
export function Fallback(...input: unknown[]): unknown {
  return decorator(FALLBACK, input);
}

/** The function form of `@Fallback`. */
export function fallback<This, A extends unknown[], R, Substitute, Probe = R>(
  fn: Task<This, A, R, Probe>,
  handler: FallbackHandler<NoInfer<This>, NoInfer<A>, Substitute>,
  options?: NoInfer<WhenOptions<This>>,
): Fn<This, A, R extends PromiseLike<infer V> ? Promise<V | Awaited<Substitute>> : R | Substitute> {
  return functionForm(FALLBACK, fn, handler, options);
}
