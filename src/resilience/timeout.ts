import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { TimeoutError } from '../core/errors/timeout.js';
import { emit } from '../core/events.js';
import { DURATION, FUNCTION } from '../core/decorate/options.js';
import { refuseObservables } from '../core/call/promises.js';
import { keepState } from '../core/states.js';
import { setTimer } from '../core/call/clock.js';
import type { AsyncDecorator, AsyncFn, ErrorOptions, Task } from '../core/types.js';
import { Tally } from './tally.js';

const TIMEOUT: Behaviour<ErrorOptions & { ms: number }> = {
  name: 'Timeout',
  first: 'ms',
  rules: { ms: DURATION, onError: FUNCTION },
  build(layer, { ms }, below) {
    const next = refuseObservables(layer, below);
    const tallyOf = keepState(layer, () => new Tally(layer, 'timeouts'));
    return (self, args, parent) => {
      const tally = tallyOf(self);
      const call = tally.open(self, parent);
      const giveUp = (): void => {
        const error = new TimeoutError(`${layer.label}: no answer within ${ms} ms.`);
        tally.count++;
        emit(layer, 'timeout', { error });
        call.abort(error, true);
      };
      if (call.open) call.onClose = setTimer(giveUp, ms);
      call.perform(next, self, args);
      return call.promise;
    };
  },
};

/** Rejects with a `TimeoutError` after `ms`, and aborts the run's signal. */
export function Timeout<This>(ms: number, options?: ErrorOptions<This>): AsyncDecorator<This>;
export function Timeout(...input: unknown[]): unknown {
  return decorator(TIMEOUT, input);
}

/** The function form of `@Timeout`. */
export function timeout<This, A extends unknown[], R>(
  fn: Task<This, A, R>,
  ms: number,
  options?: NoInfer<ErrorOptions<This>>,
): AsyncFn<This, A, R> {
  return functionForm(TIMEOUT, fn, ms, options);
}
