import { shared } from '../shared.js';
import { PendingCalls } from './pending-calls.js';

/** One for each `drain` under way, to be told when something begins to wait for a timer. */
export const drainListeners: Set<() => void> = /* @__PURE__ */ shared('drains', () => new Set());

/** The state of a layer whose calls wait for a timer, which `flush()` and `drain` cut short. */
export class ScheduledCalls extends PendingCalls {
  private readonly starts = new Set<() => void>();

  /** Lists the way to start something now, until it is unscheduled. */
  schedule(start: () => void): void {
    this.starts.add(start);
    for (const listener of drainListeners) listener();
  }

  /** Says whether it was still listed. */
  unschedule(start: () => void): boolean {
    return this.starts.delete(start);
  }

  flush(): void {
    // An earlier run may cancel or flush a later one.
    for (const start of [...this.starts]) if (this.starts.has(start)) start();
  }

  drain(): void {
    this.flush();
  }
}
