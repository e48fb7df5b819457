import { Call } from '../core/call.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate.js';
import { emit } from '../core/events.js';
import { enter } from '../core/frame.js';
import { FUNCTION } from '../core/options.js';
import { awaitable, isFailure } from '../core/promises.js';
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
    const next = awaitable(layer, below);
    const tallyOf = keepState(layer, () => new Tally(layer, 'fallbacks'));
    return (self, args, parent) => {
      const tally = tallyOf(self);
      const call = new Call(tally);
      const recover = (error: unknown): unknown => {
        if (!isFailure(layer, error) || (when && !when.call(self, error))) throw error;
        tally.count++;
        emit(layer, 'fallback', { error });
        return enter(call, handler, self, [error, ...args]);
      };

      let result: unknown;
      try {
        result = next(self, args, call);
      } catch (error) {
        call.resolve(undefined);
        return recover(error);
      }
      if (!isThenable(result)) {
        call.resolve(undefined);
        return result;
      }
      const onError = (error: unknown): void => call.watch(recover(error), self);
      call.watch(result, self, undefined, onError);
      return call.join(self, parent);
    };
  },
};

/** Answers a throw or rejection with what `handler(error, ...args)` returns. */
export function Fallback<This, A extends unknown[] = never, R = unknown>(
  handler: FallbackHandler<This, A, NoInfer<R | Awaited<R> | PromiseLike<Awaited<R>>>>,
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
