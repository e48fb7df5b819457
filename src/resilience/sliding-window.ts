import { now } from '../core/call/clock.js';
import type { Lanes } from '../lanes/lanes.js';
import { Queue } from '../lanes/queue.js';

/** A queue with room for `limit` starts in any `per` milliseconds. */
export class SlidingWindow extends Queue {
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
    return Math.max(Math.ceil(this.starts[this.oldest] + this.per - now()), 0);
  }

  override admit(): void {
    this.starts[this.oldest] = this.newest = now();
    this.oldest = (this.oldest + 1) % this.limit;
  }

  override reset(): void {
    this.starts = [];
    this.oldest = 0;
    // Not at once: the circuits that its waiters will meet may be next to be reset.
    void Promise.resolve().then(() => this.advance());
  }

  protected override onEmpty(): void {
    this.lanes.release(this, this.newest + this.per);
  }
}
