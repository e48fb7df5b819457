import { consult } from '../core/call/callbacks.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { emit, report } from '../core/events.js';
import type { Layer } from '../core/decorate/layer.js';
import { BOOLEAN, COUNT, DURATION, FUNCTION } from '../core/decorate/options.js';
import { refuseObservables } from '../core/call/promises.js';
import { keepState } from '../core/states.js';
import { setTimer } from '../core/call/clock.js';
import type { AsyncDecorator, AsyncDescriptor, AsyncFn, Member, Task } from '../core/types.js';
import { isPromise } from '../core/values.js';
import { isTransient, type WhenOptions } from './failures.js';
import { Tally } from './tally.js';

/** The options of `@Retry`. */
export interface RetryOptions<This = unknown> extends WhenOptions<This> {
  /** How many tries, the first included. Default 3. */
  attempts?: number;
  /**
   * The wait after the first failure. Default 100. A function gives each wait as it is, from the
   * failed attempt's number and error, or returns `undefined` for the usual backoff.
   */
  delay?:
    number | { delay(this: This, attempt: number, error: unknown): number | undefined }['delay'];
  /** What each wait is multiplied by for the next. Default 2. */
  factor?: number;
  /** The longest wait. Default: no limit. */
  maxDelay?: number;
  /** Shortens each wait by up to half, at random, so that callers spread out. Default `true`. */
  jitter?: boolean;
  /** Told of each failure that will be retried. */
  onRetry?(this: This, error: unknown, attempt: number, delay: number): unknown;
}

const DEFAULT_DELAY = 100;

function waitAfter(layer: Layer, self: unknown, attempt: number, error: unknown): number {
  const {
    delay = DEFAULT_DELAY,
    factor = 2,
    maxDelay = Infinity,
    jitter = true,
  }: RetryOptions = layer.options;
  const asked =
    typeof delay === 'function' ? consult(layer, delay, self, [attempt, error]) : undefined;
  // `Number(header)` is `NaN` where there is no header.
  if (typeof asked === 'number' && !Number.isNaN(asked)) {
    return Math.min(Math.max(asked, 0), maxDelay);
  }
  const first = typeof delay === 'number' ? delay : DEFAULT_DELAY;
  const wait = first && Math.min(first * factor ** (attempt - 1), maxDelay);
  return jitter ? Math.ceil(wait * (1 - Math.random() / 2)) : wait;
}

function announce(
  layer: Layer,
  self: unknown,
  error: unknown,
  attempt: number,
  delay: number,
): void {
  const { onRetry }: RetryOptions = layer.options;
  const complain = (failure: unknown): void => report(layer, self, failure);
  emit(layer, 'retry', { error, attempt, delay });
  try {
    const result = onRetry?.call(self, error, attempt, delay);
    if (isPromise(result)) result.catch(complain);
  } catch (failure) {
    complain(failure);
  }
}

const RETRY: Behaviour<RetryOptions> = {
  name: 'Retry',
  rules: {
    attempts: COUNT,
    delay: [`${DURATION[0]}, or a function`, (value) => FUNCTION[1](value) || DURATION[1](value)],
    factor: ['a number, 1 or more', (value) => typeof value === 'number' && value >= 1],
    maxDelay: DURATION,
    jitter: BOOLEAN,
    when: FUNCTION,
    onRetry: FUNCTION,
  },
  expand: ([given]) => (typeof given === 'number' ? { attempts: given } : given),
  build(layer, options, below) {
    const { attempts = 3 } = options;
    const next = refuseObservables(layer, below);
    const tallyOf = keepState(layer, () => new Tally(layer, 'retries'));
    return (self, args, parent) => {
      const tally = tallyOf(self);
      const call = tally.open(self, parent);
      let attempt = 1;
      const onError = (error: unknown): void => {
        if (attempt >= attempts || !isTransient(layer, self, error)) return call.reject(error);
        const delay = waitAfter(layer, self, attempt, error);
        tally.count++;
        announce(layer, self, error, attempt++, delay);
        const again = (): void => call.perform(next, self, args, undefined, onError);
        // Endless retries must let timers run, or nothing could ever stop them.
        if (delay === 0 && attempts !== Infinity) again();
        else if (call.open) call.onClose = setTimer(again, delay);
      };
      call.perform(next, self, args, undefined, onError);
      return call.promise;
    };
  },
};

/** Tries again after a failure, with exponential backoff. The last error is rethrown as it is. */
export function Retry(target: object, member: Member, descriptor: AsyncDescriptor): void;
/** Tries again after a failure, with exponential backoff. The last error is rethrown as it is. */
export function Retry<This>(options?: RetryOptions<This> | number): AsyncDecorator<This>;
export function Retry(...input: unknown[]): unknown {
  return decorator(RETRY, input);
}

/** The function form of `@Retry`. */
export function retry<This, A extends unknown[], R>(
  fn: Task<This, A, R>,
  options?: NoInfer<RetryOptions<This>> | number,
): AsyncFn<This, A, R> {
  return functionForm(RETRY, fn, options);
}
