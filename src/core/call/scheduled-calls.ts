import { shared } from '../shared.js';
import { noop } from '../values.js';
import type { Call } from './call.js';
import { PendingCalls } from './pending-calls.js';
import { whenClosed } from './settled.js';

/** One for each `drain` under way, to be told when something begins to wait for a timer. */
export const drainListeners: Set<() => void> = /* @__PURE__ */ shared('drains', () => new Set());

/** The state of a layer whose calls wait for a timer, which `flush()` and `drain` cut short. */
export class ScheduledCalls extends PendingCalls {
  private readonly starts = new Set<() => void>();
  private seenByFlush: WeakSet<Call> | undefined = undefined;
  private flushed: Promise<void> | undefined = undefined;

  /** Lists the way to start something now, until it is unscheduled. */
  schedule(start: () => void): void {
    this.starts.add(start);
    for (const listener of drainListeners) listener();
  }

  /** Says whether it was still listed. */
  unschedule(start: () => void): boolean {
    return this.starts.delete(start);
  }

  /** Resolves when the calls that are pending now have settled. */
  flush(): Promise<unknown> {
    // Earlier calls are left to the earlier flush, or many flushes would take quadratic time.
    const seen = (this.seenByFlush ??= new WeakSet());
    const calls: Call[] = [];
    for (let call = this.calls.last; call && !seen.has(call); call = call.previous) {
      seen.add(call);
      calls.push(call);
    }
    const flushed = (this.flushed = Promise.all([this.flushed, whenClosed(calls)]).then(noop));
    this.drain();
    return flushed;
  }

  drain(): void {
    // An earlier run may cancel or flush a later one.
    for (const start of [...this.starts]) if (this.starts.has(start)) start();
  }
}
