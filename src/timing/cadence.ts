/** When a debounced or throttled method runs. Times are whole, as the clock's are, so sums are exact. */
export interface CadenceOptions {
  readonly wait: number;
  readonly maxWait: number | undefined;
  readonly leading: boolean;
  readonly trailing: boolean;
}

/**
 * Decides the moments of runs, exactly as lodash's `debounce` does. It only does the arithmetic, so
 * that a real timer is needed just while a call waits.
 */
export class Cadence {
  /** While a window is open: when to see whether it has ended. */
  checkAt: number | undefined = undefined;
  private calledAt = -Infinity;
  private ranAt = -Infinity;

  constructor(private readonly options: CadenceOptions) {}

  /** From then on, a call finds things as the very first call did. */
  get quietAt(): number {
    return this.calledAt + this.options.wait;
  }

  /** Notes a call, and says whether it runs at once. */
  call(now: number): boolean {
    const { wait, maxWait, leading } = this.options;
    const due = this.isDue(now);
    const open = this.checkAt !== undefined;
    this.calledAt = now;
    if (open && !(due && maxWait !== undefined)) return false;
    this.checkAt = now + wait;
    if (due) this.ranAt = now;
    return due && (open || leading);
  }

  /** Ends the window if its time has come, and says so. Otherwise it sets the next check. */
  check(now: number): boolean {
    const due = this.isDue(now);
    const { maxWait = Infinity } = this.options;
    this.checkAt = due ? undefined : Math.min(this.quietAt, this.ranAt + maxWait);
    return due;
  }

  /** Makes the checks that no timer was set for. */
  catchUp(now: number): void {
    // A window of 0 ms lasts until its timer would have fired.
    if (now === this.calledAt) return;
    while (this.checkAt !== undefined && this.checkAt <= now) this.check(this.checkAt);
  }

  /** Notes a run at the end of a window. */
  trail(now: number): void {
    this.checkAt = undefined;
    this.ranAt = now;
  }

  private isDue(now: number): boolean {
    const { wait, maxWait = Infinity } = this.options;
    return now - this.calledAt >= wait || now - this.ranAt >= maxWait;
  }
}
