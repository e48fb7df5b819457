import { now } from '../../core/call/clock.js';
import { noop } from '../../core/values.js';
import { setBackgroundTimer } from './timers.js';

const RETRY_AFTER = 250;

/** The leases, locks and bookings that a store is giving back. */
export class Releases {
  private closed = false;
  private readonly underWay = new Set<Promise<unknown>>();

  /** Gives the outcome of the first try. It is repeated for up to `ms`, when Redis lets go anyway. */
  send(ms: number, release: () => Promise<void>): Promise<void> {
    const deadline = now() + ms;
    const attempt = (): Promise<void> => {
      const sent = release();
      const ended = sent.then(noop, () => {
        if (!this.closed && now() < deadline) setBackgroundTimer(attempt, RETRY_AFTER);
      });
      this.underWay.add(ended);
      void ended.then(() => this.underWay.delete(ended));
      return sent;
    };
    return attempt();
  }

  /** Resolves when those under way have ended, and repeats none of them. */
  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.underWay);
  }
}
