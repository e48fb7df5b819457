import { performance } from 'node:perf_hooks';
import { type Linked, List } from '../../core/list.js';

/** Something that must end by a certain time. */
export interface Deadline extends Linked<Deadline> {
  readonly at: number;
  /** How long the event loop had been idle in all, when it was set. */
  readonly idle: number;
  /** Unset once it has ended, either way. */
  expire: (() => void) | undefined;
}

/** A process that is too busy to send or read cannot blame Redis, for up to so many more timeouts. */
const BUSY_ALLOWANCE = 3;

/**
 * Deadlines of one length, under one timer: setting and clearing a timer for each command would cost
 * a tenth of the round trip. While nothing is watched, the timer does not keep the process alive.
 */
export class Watchdog {
  private readonly deadlines = new List<Deadline>();
  private extendedTo = 0;
  private timer: NodeJS.Timeout | undefined = undefined;

  constructor(private readonly ms: number) {}

  watch(expire: () => void): Deadline {
    const at = performance.now() + this.ms;
    const idle = performance.nodeTiming.idleTime;
    const deadline = { at, idle, expire, previous: undefined, next: undefined };
    this.deadlines.push(deadline);
    if (this.timer) this.timer.ref();
    else this.arm(this.ms);
    return deadline;
  }

  release(deadline: Deadline): void {
    if (!deadline.expire) return;
    // In a burst, a command waits behind others that are being answered, which is no fault.
    if (deadline.next && !deadline.previous) this.extendedTo = performance.now() + this.ms;
    this.remove(deadline);
  }

  private remove(deadline: Deadline): void {
    deadline.expire = undefined;
    this.deadlines.remove(deadline);
    if (!this.deadlines.size) this.timer?.unref();
  }

  private arm(ms: number): void {
    // After a busy spell timers run before sockets are read, and answers may be waiting there.
    this.timer = setTimeout(() => setImmediate(() => this.check()), Math.min(ms, 2 ** 31 - 1));
  }

  private check(): void {
    this.timer = undefined;
    for (let first; (first = this.deadlines.first);) {
      const left = this.timeLeft(first);
      if (left > 0) return this.arm(left);
      const { expire } = first;
      this.remove(first);
      expire!();
    }
  }

  private timeLeft({ at, idle }: Deadline): number {
    const left = Math.max(at, this.extendedTo) - performance.now();
    const toIdle = idle + this.ms / 2 - performance.nodeTiming.idleTime;
    return Math.max(left, Math.min(toIdle, left + BUSY_ALLOWANCE * this.ms));
  }
}
