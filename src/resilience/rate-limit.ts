import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { COUNT, oneOf, PERIOD } from '../core/decorate/options.js';
import { type Setting, setting } from '../core/decorate/settings.js';
import { RateLimitError } from '../core/errors/rate-limit.js';
import { resettables } from '../core/resettable.js';
import type { AsyncDecorator, AsyncFn, Task } from '../core/types.js';
import { Lanes } from '../lanes/lanes.js';
import { limitCalls, QueuedCalls } from '../lanes/limiter.js';
import { Lock } from '../lanes/lock.js';
import { QUEUE_RULES, type QueueOptions } from '../lanes/options.js';
import { SlidingWindow } from './sliding-window.js';

/** The options of `@RateLimit`. */
export interface RateLimitOptions<
  This = unknown,
  A extends unknown[] = never,
  N = number,
> extends QueueOptions<This, A, N> {
  /** The most starts in any window of `per`. */
  limit: N;
  /** The window, in milliseconds. */
  per: N;
  /** `'wait'` (default) queues further calls; `'reject'` refuses them with a `RateLimitError`. */
  onLimit?: 'wait' | 'reject';
}

/** One owner's calls, and the windows that they start in. */
class RateLimitedCalls extends QueuedCalls {
  reset(): void {
    this.queues.deleteIdle();
    for (const window of this.queues.all()) window.reset?.();
  }
}

const RATE_LIMIT: Behaviour<RateLimitOptions<unknown, unknown[], Setting>> = {
  name: 'RateLimit',
  required: ['limit', 'per'],
  rules: {
    limit: setting([COUNT[0], (value) => COUNT[1](value) && value !== Infinity]),
    per: setting(PERIOD),
    onLimit: oneOf('wait', 'reject'),
    ...QUEUE_RULES,
  },
  build(layer, options, next) {
    const rejects = options.onLimit === 'reject';
    return limitCalls(layer, options, next, {
      createState() {
        const state = new RateLimitedCalls(layer, new Lanes(layer));
        resettables.add(state);
        return state;
      },
      takeQueue: ({ queues }, key, { limit, per, store }) =>
        queues.take(key, () =>
          // With a store, the window is kept there. The queue here only bounds how many ask at once.
          store
            ? new Lock(queues, rejects ? Infinity : limit)
            : new SlidingWindow(queues, limit, per),
        ),
      refusal: rejects
        ? (wait, { limit, per }) =>
            new RateLimitError(`${layer.label}: more than ${limit} calls in ${per} ms.`, wait)
        : undefined,
      takeTurn: (store, turn, { limit, per }) => store.pace(turn, limit, per),
      onlyToAsk: true,
    });
  },
};

/** Lets no more than `limit` calls start in any window of `per` milliseconds. */
export function RateLimit<This, A extends unknown[] = never>(
  options: RateLimitOptions<This, A, Setting<This>>,
): AsyncDecorator<This, A>;
export function RateLimit(...input: unknown[]): unknown {
  return decorator(RATE_LIMIT, input);
}

/** The function form of `@RateLimit`. */
export function rateLimit<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  options: NoInfer<RateLimitOptions<This, A, Setting<This>>>,
): AsyncFn<This, A, R> {
  return functionForm(RATE_LIMIT, fn, options);
}
