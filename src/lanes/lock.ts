import type { Call } from '../core/call/call.js';
import type { Lanes } from './lanes.js';
import { Queue } from './queue.js';

/** A queue with room for `limit` runs at a time. */
export class Lock extends Queue {
  constructor(
    lanes: Lanes<Queue>,
    private readonly limit: number,
  ) {
    super(lanes);
  }

  private readonly freeSlot = (): void => {
    this.running--;
    this.advance();
  };

  override delay(): number {
    return this.running < this.limit ? 0 : Infinity;
  }

  override admit(call: Call): void {
    this.running++;
    // Not when the call settles: a method that its caller gave up on may still be at work.
    call.whenIdle(this.freeSlot);
  }

  protected override onEmpty(): void {
    if (!this.running) this.lanes.release(this);
  }
}
