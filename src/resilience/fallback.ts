import { consult } from '../core/call/callbacks.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { emit } from '../core/events.js';
import { enter } from '../core/call/frame.js';
import { FUNCTION } from '../core/decorate/options.js';
import { refuseObservables, isFailure } from '../core/call/promises.js';
import { keepState } from '../core/states.js';
import type { Decorator, Fn, Task } from '../core/types.js';
import { isThenable } from '../core/values.js';
import type { WhenOptions } from './failures.js';
import { Tally } from './tally.js';

/** Supplies a result in place of an error. */
export type FallbackHandler<This, A extends unknown[], R = unknown> = {
  // A method's parameter is bivariant, so a handler may declare the kind of error it expects.
  handle(this: This, error: unknown, ...args: A): R;
}['handle'];

const FALLBACK: Behaviour<WhenOptions & { handler: Fn }> = {
  name: 'Fallback',
  first: 'handler',
  rules: { handler: FUNCTION, when: FUNCTION },
  build(layer, { handler, when }, below) {
    const next = refuseObservables(layer, below);
    const tallyOf = keepState(layer, () => new Tally(layer, 'fallbacks'));
    return (self, args, parent) => {
      const tally = tallyOf(self);
      const call = tally.open(self, parent);
      const recover = (error: unknown): unknown => {
        const wanted = isFailure(layer, error) && (!when || consult(layer, when, self, [error]));
        if (!wanted) throw error;
        tally.count++;
        emit(layer, 'fallback', { error });
        return enter(call, handler, self, [error, ...args]);
      };
      let onError: ((error: unknown) => void) | undefined;
      const attempt = (): unknown => {
        try {
          const result = next(self, args, call);
          onError = (error) => call.watch(recover(error), self);
          return result;
        } catch (error) {
          return recover(error);
        }
      };

      // A synchronous method stays synchronous, so the call is of use only if there is a promise.
      let result: unknown;
      call.hold();
      try {
        result = attempt();
        return isThenable(result) ? call.promise : result;
      } finally {
        if (isThenable(result)) call.watch(result, self, undefined, onError);
        else call.resolve(undefined);
        call.release();
      }
    };
  },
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
export function fallback<This, A extends unknown[], R, Substitute>(
  fn: Task<This, A, R>,
  handler: FallbackHandler<NoInfer<This>, NoInfer<A>, Substitute>,
  options?: NoInfer<WhenOptions<This>>,
): Fn<This, A, R extends PromiseLike<infer V> ? Promise<V | Awaited<Substitute>> : R | Substitute> {
  return functionForm(FALLBACK, fn, handler, options);
}
