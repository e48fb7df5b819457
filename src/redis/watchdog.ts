import { type Linked, List } from '../core/list.js';

/** Something that must end by a certain time. */
export interface Deadline extends Linked<Deadline> {
  readonly at: number;
  /** Unset once it has ended, either way. */
  expire: (() => void) | undefined;
}

/**
 * Deadlines of one length, under one timer: setting and clearing a timer for each command would cost
 * a tenth of the round trip. While nothing is watched, the timer does not keep the process alive.
 */
export class Watchdog {
  private readonly deadlines = new List<Deadline>();
  private timer: NodeJS.Timeout | undefined = undefined;

  constructor(private readonly ms: number) {}

  watch(expire: () => void): Deadline {
    const at = performance.now() + this.ms;
    const deadline = { at, expire, previous: undefined, next: undefined };
    this.deadlines.push(deadline);
    if (this.timer) this.timer.ref();
    else this.arm(this.ms);
    return deadline;
  }

  release(deadline: Deadline): void {
    if (!deadline.expire) return;
    deadline.expire = undefined;
    this.deadlines.remove(deadline);
    if (!this.deadlines.size) this.timer?.unref();
  }

  private arm(ms: number): void {
    const check = (): void => {
      const now = performance.now();
      // After a busy spell timers run before sockets are read, and answers may be waiting there.
      setImmediate(() => this.expireUntil(now));
    };
    this.timer = setTimeout(check, Math.min(ms, 2 ** 31 - 1));
  }

  private expireUntil(now: number): void {
    const { deadlines } = this;
    while (deadlines.first && deadlines.first.at <= now) {
      const { expire } = deadlines.first;
      this.release(deadlines.first);
      expire!();
    }
    this.timer = undefined;
    if (deadlines.first) this.arm(Math.max(deadlines.first.at - performance.now(), 0));
  }
}
