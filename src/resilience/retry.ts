import type { Call } from '../core/call/call.js';
import { tryAsync } from '../core/call/callbacks.js';
import { PendingCalls } from '../core/call/pending-calls.js';
import { refuseObservables } from '../core/call/promises.js';
import { withCall } from '../core/call/with-call.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { BOOLEAN, COUNT, DURATION, FUNCTION } from '../core/decorate/options.js';
import { type Setting, setting, settingsFor } from '../core/decorate/settings.js';
import { emit, emitDetail } from '../core/events.js';
import type { AsyncDecorator, AsyncFn, Task } from '../core/types.js';
import { discardBody } from './discard-body.js';
import { type FailureOptions, isBadResult, isTransient } from './failures.js';
import { delayAfter, type DelayOptions } from './retry-delay.js';
import { areUsedUp, singleUseArguments } from './single-use-arguments.js';

/** The options of `@Retry`. */
export interface RetryOptions<This = unknown, V = unknown, N = number>
  extends FailureOptions<This, V>, DelayOptions<This, N> {
  /** How many tries, the first included. Default 3. */
  attempts?: N;
  /** Told of each error or result that will be retried. If it is async, the wait begins after it. */
  onRetry?(this: This, error: unknown, attempt: number, delay: number): unknown;
}

/** Options, or a shorthand for `attempts`. */
type RetryArgument<This, V> = RetryOptions<This, V, Setting<This>> | Setting<This>;

function retryCalls(
  layer: Layer,
  options: RetryOptions<unknown, unknown, Setting>,
  below: Invoke,
): Invoke {
  const next = refuseObservables(layer, below);
  const settingsOf = settingsFor(layer, options);

  function start(call: Call, args: unknown[], state: PendingCalls): void {
    const { self } = call;
    const settings = settingsOf(self) as RetryOptions;
    const { attempts = 3, onRetry, whenResult } = settings;
    const singleUse = singleUseArguments(args);
    let attempt = 1;

    /** `details` hold the failure if it is an error, as events hold no results. */
    function retryOr(giveUp: () => void, failure: unknown, details: { error?: unknown }): void {
      const mayRetry = attempt < attempts && !areUsedUp(layer, singleUse);
      const delay = mayRetry ? delayAfter(layer, settings, self, attempt, failure) : undefined;
      if (delay === undefined) {
        emitDetail(layer, 'exhausted', { ...details, attempt });
        return giveUp();
      }
      state.count('retries');
      emit(layer, 'retry', { ...details, attempt, delay });
      call.andThen(onRetry && tryAsync(layer, onRetry, self, [failure, attempt, delay]), () => {
        attempt++;
        discardBody(failure);
        // Endless retries must let timers run, or nothing could ever stop them.
        if (delay === 0 && attempts !== Infinity) run();
        else call.setTimer(run, delay);
      });
    }

    function onValue(result: unknown): void {
      const resolve = (): void => call.resolve(result);
      call.andThen(isBadResult(call, settings, result), (isBad) =>
        isBad ? retryOr(resolve, result, {}) : resolve(),
      );
    }

    function onError(error: unknown): void {
      const reject = (): void => call.reject(error);
      // `when` says whether to retry, so it is not asked after the last attempt.
      const asked = attempt < attempts || !settings.when ? settings : { when: () => true };
      call.andThen(isTransient(call, asked, args, error), (transient) =>
        transient ? retryOr(reject, error, { error }) : reject(),
      );
    }

    function run(): void {
      call.execute(next, args, whenResult && onValue, onError);
    }

    run();
  }

  return withCall(layer, start, () => new PendingCalls(layer, { retries: 0 }));
}

const RETRY: Behaviour<RetryOptions<unknown, unknown, Setting>> = {
  name: 'Retry',
  rules: {
    attempts: setting(COUNT),
    delay: [`${DURATION[0]}, or a function`, (value) => FUNCTION[1](value) || DURATION[1](value)],
    factor: setting(['a number, 1 or more', (value) => typeof value === 'number' && value >= 1]),
    maxDelay: setting(DURATION),
    jitter: BOOLEAN,
    when: FUNCTION,
    whenResult: FUNCTION,
    onRetry: FUNCTION,
  },
  expand: ([given]) =>
    typeof given === 'number' || typeof given === 'function' ? { attempts: given } : given,
  build: retryCalls,
};

/** Tries again after a failure, with exponential backoff. The last error is rethrown as it is. */
export const Retry: AsyncDecorator &
  (<This, V = unknown>(options?: RetryArgument<This, V>) => AsyncDecorator<This, never, V>) = (
  ...input: unknown[]
) => decorator(RETRY, input);

/** The function form of `@Retry`. */
export function retry<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  options?: NoInfer<RetryArgument<This, Awaited<R>>>,
): AsyncFn<This, A, R> {
  return functionForm(RETRY, fn, options);
}
