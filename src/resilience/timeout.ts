import type { Call } from '../core/call/call.js';
import { PendingCalls } from '../core/call/pending-calls.js';
import { refuseObservables } from '../core/call/promises.js';
import { withCall } from '../core/call/with-call.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { DURATION, FUNCTION } from '../core/decorate/options.js';
import { type Setting, setting, settingsFor } from '../core/decorate/settings.js';
import { TimeoutError } from '../core/errors/timeout.js';
import { emit } from '../core/events.js';
import type { AsyncDecorator, AsyncFn, ErrorOptions, Task } from '../core/types.js';

const TIMEOUT: Behaviour<ErrorOptions & { ms: Setting }> = {
  name: 'Timeout',
  first: 'ms',
  rules: { ms: setting(DURATION), onError: FUNCTION },
  build(layer, options, below) {
    const next = refuseObservables(layer, below);
    const settingsOf = settingsFor(layer, options);

    function start(call: Call, args: unknown[], state: PendingCalls): void {
      const { ms } = settingsOf(call.self);
      call.setTimer(() => {
        const error = new TimeoutError(`${layer.label}: no answer within ${ms} ms.`);
        state.count('timeouts');
        emit(layer, 'timeout', { error });
        call.abort(error);
      }, ms);
      call.execute(next, args);
    }

    return withCall(layer, start, () => new PendingCalls(layer, { timeouts: 0 }));
  },
};

/** Rejects with a `TimeoutError` after `ms`, and aborts the run's signal. */
export function Timeout<This>(
  ms: Setting<This>,
  options?: ErrorOptions<This>,
): AsyncDecorator<This>;
/** Last, so that the compiler asks for a number where the argument is missing. */
export function Timeout<This>(ms: number, options?: ErrorOptions<This>): AsyncDecorator<This>;
export function Timeout(...input: unknown[]): unknown {
  return decorator(TIMEOUT, input);
}

/** The function form of `@Timeout`. */
export function timeout<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  ms: NoInfer<Setting<This>>,
  options?: NoInfer<ErrorOptions<This>>,
): AsyncFn<This, A, R> {
  return functionForm(TIMEOUT, fn, ms, options);
}
