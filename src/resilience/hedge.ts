import type { Call } from '../core/call/call.js';
import { PendingCalls } from '../core/call/pending-calls.js';
import { isFailure, refuseObservables } from '../core/call/promises.js';
import { withCall } from '../core/call/with-call.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { COUNT, DURATION, FUNCTION } from '../core/decorate/options.js';
import { type Setting, setting, settingsFor } from '../core/decorate/settings.js';
import { emit } from '../core/events.js';
import type { AsyncDecorator, AsyncFn, ErrorOptions, Task } from '../core/types.js';
import { noop } from '../core/values.js';
import { wasStoppedHere } from './failures.js';
import { areUsedUp, singleUseArguments } from './single-use-arguments.js';

/** The options of `@Hedge`. */
export interface HedgeOptions<This = unknown, N = number> extends ErrorOptions<This> {
  /** The most runs for one call, the first included. Default 2. */
  attempts?: N;
}

const HEDGE: Behaviour<HedgeOptions<unknown, Setting> & { ms: Setting }> = {
  name: 'Hedge',
  first: 'ms',
  rules: {
    ms: setting(DURATION),
    attempts: setting([COUNT[0], (value) => COUNT[1](value) && value !== Infinity]),
    onError: FUNCTION,
  },
  build(layer, options, below) {
    const next = refuseObservables(layer, below);
    const settingsOf = settingsFor(layer, options);

    function start(call: Call, args: unknown[], state: PendingCalls): void {
      const { ms, attempts = 2 } = settingsOf(call.self);
      let left = areUsedUp(layer, singleUseArguments(args), false) ? 1 : attempts;
      let stopTimer = noop;

      function run(): void {
        stopTimer();
        if (--left) stopTimer = call.setTimer(hedge, ms);
        call.fork((value) => call.resolve(value), onError).execute(next, args);
      }

      function hedge(): void {
        state.count('runs');
        emit(layer, 'run');
        run();
      }

      function onError(error: unknown): void {
        if (left && isFailure(layer, error) && !wasStoppedHere(call, args, error)) hedge();
        else if (!call.hasOpenChild) call.reject(error);
      }

      run();
    }

    return withCall(layer, start, () => new PendingCalls(layer, { runs: 0 }));
  },
};

/** Starts another run beside one that has failed, or not answered after `ms`. The first success wins. */
export function Hedge<This>(
  ms: Setting<This>,
  options?: HedgeOptions<This, Setting<This>>,
): AsyncDecorator<This>;
export function Hedge(...input: unknown[]): unknown {
  return decorator(HEDGE, input);
}

/** The function form of `@Hedge`. */
export function hedge<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  ms: NoInfer<Setting<This>>,
  options?: NoInfer<HedgeOptions<This, Setting<This>>>,
): AsyncFn<This, A, R> {
  return functionForm(HEDGE, fn, ms, options);
}
