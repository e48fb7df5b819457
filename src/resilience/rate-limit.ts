import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { RateLimitError } from '../core/errors/rate-limit.js';
import { COUNT, oneOf } from '../core/decorate/options.js';
import { PERIOD } from '../core/remote.js';
import type { AsyncDecorator, AsyncFn, Task } from '../core/types.js';
import { gated, QUEUE_RULES, type QueueOptions } from '../lanes/gate.js';
import { Lanes } from '../lanes/lanes.js';
import { createLocks } from '../lanes/lock.js';
import { Queue } from '../lanes/queue.js';

/** The options of `@RateLimit`. */
export interface RateLimitOptions<This = unknown, A extends unknown[] = never> extends QueueOptions<
  This,
  A
> {
  /** The most starts in any window of `per`. */
  limit: number;
  /** The window, in milliseconds. */
  per: number;
  /** `'wait'` (default) queues further calls; `'reject'` refuses them with a `RateLimitError`. */
  onLimit?: 'wait' | 'reject';
}

/** A sliding window over the latest starts. */
class Window extends Queue {
  /** A ring of at most `limit` times, of which the one at `oldest` is overwritten next. */
  private starts: number[] = [];
  private oldest = 0;
  private newest = -Infinity;

  constructor(
    lanes: Lanes<Queue>,
    private readonly limit: number,
    private readonly per: number,
  ) {
    super(lanes);
  }

  override delay(): number {
    if (this.starts.length < this.limit) return 0;
    const now = Date.now();
    if (now < this.newest) {
      // The clock was put back, which must not lengthen the wait.
      this.starts = this.starts.map((start) => start - this.newest + now);
      this.newest = now;
    }
    return Math.max(Math.ceil(this.starts[this.oldest] + this.per - now), 0);
  }

  override admit(): void {
    this.starts[this.oldest] = this.newest = Date.now();
    this.oldest = (this.oldest + 1) % this.limit;
  }

  protected override retire(): void {
    this.lanes.rest(this, this.newest + this.per);
  }
}

const RATE_LIMIT: Behaviour<RateLimitOptions> = {
  name: 'RateLimit',
  required: ['limit', 'per'],
  rules: {
    limit: [COUNT[0], (value) => COUNT[1](value) && value !== Infinity],
    per: PERIOD,
    onLimit: oneOf('wait', 'reject'),
    ...QUEUE_RULES,
  },
  build(layer, { limit, per, onLimit, store }, next) {
    const { label } = layer;
    const rejects = onLimit === 'reject';
    return gated(layer, next, {
      // With a store, the window is kept there. The queue here only bounds how many ask at once.
      queuesOf: () =>
        store
          ? createLocks(label, rejects ? Infinity : limit)
          : new Lanes(label, (lanes) => new Window(lanes, limit, per)),
      refusal: rejects
        ? (wait) => new RateLimitError(`${label}: more than ${limit} calls in ${per} ms.`, wait)
        : undefined,
      remotely: (remote, turn) => remote.pace(turn, limit, per),
    });
  },
};

/** Lets no more than `limit` calls start in any window of `per` milliseconds. */
export function RateLimit<This, A extends unknown[] = never>(
  options: RateLimitOptions<This, A>,
): AsyncDecorator<This, A>;
export function RateLimit(...input: unknown[]): unknown {
  return decorator(RATE_LIMIT, input);
}

/** The function form of `@RateLimit`. */
export function rateLimit<This, A extends unknown[], R>(
  fn: Task<This, A, R>,
  options: NoInfer<RateLimitOptions<This, A>>,
): AsyncFn<This, A, R> {
  return functionForm(RATE_LIMIT, fn, options);
}
