import type { Call } from '../core/call/call.js';
import { Lanes } from './lanes.js';
import { Queue } from './queue.js';

class Lock extends Queue {
  constructor(
    lanes: Lanes<Queue>,
    private readonly limit: number,
  ) {
    super(lanes);
  }

  private readonly release = (): void => {
    this.running--;
    this.advance();
  };

  override delay(): number {
    return this.running < this.limit ? 0 : Infinity;
  }

  override admit(call: Call): void {
    this.running++;
    // Not when the call settles: a method that its caller gave up on may still be at work.
    call.onIdle = this.release;
  }

  protected override retire(): void {
    if (!this.running) this.lanes.rest(this);
  }
}

/** Locks by key, each with room for `limit` runs. */
export function createLocks(label: string, limit: number): Lanes<Queue> {
  return new Lanes(label, (lanes) => new Lock(lanes, limit));
}
