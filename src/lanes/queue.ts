import type { Call } from '../core/call/call.js';
import { captureContext, type Context } from '../core/call/context.js';
import { type Linked, List } from '../core/list.js';
import { setTimer } from '../core/call/clock.js';
import { Lane, type Lanes } from './lanes.js';

/** Starts a call that has its turn. */
export type Start = (call: Call, self: unknown, args: unknown[]) => void;

/** A call in a queue. */
class Waiter implements Linked<Waiter> {
  previous: Waiter | undefined = undefined;
  next: Waiter | undefined = undefined;
  readonly context: Context = captureContext();

  constructor(
    readonly call: Call,
    readonly self: unknown,
    readonly args: unknown[],
    readonly start: Start,
    readonly stopTimer: (() => void) | undefined,
  ) {}

  run(): void {
    this.start(this.call, this.self, this.args);
  }
}

/** Calls that take turns, first in, first out. A subclass says when there is room for one. */
export abstract class Queue extends Lane {
  /** Runs that hold a slot. */
  running = 0;
  private readonly waiters = new List<Waiter>();
  private stopTimer: (() => void) | undefined = undefined;
  private advancing = false;

  constructor(protected readonly lanes: Lanes<Queue>) {
    super();
  }

  /** Milliseconds until there is room: `0` for now, `Infinity` for when `advance` is next called. */
  abstract delay(): number;

  /** Gives the room to a call that is about to start. */
  abstract admit(call: Call): void;

  /** With nobody waiting: lets the lane rest, unless it is still in use. */
  protected abstract retire(): void;

  get waiting(): number {
    return this.waiters.size;
  }

  /** Whether a new call may start without waiting. */
  get isFree(): boolean {
    return this.waiters.size === 0 && this.delay() === 0;
  }

  /** Lines a call up, to start in its caller's async context. `stopTimer` is called as it leaves. */
  wait(call: Call, self: unknown, args: unknown[], start: Start, stopTimer?: () => void): void {
    const waiter = new Waiter(call, self, args, start, stopTimer);
    call.onClose = () => {
      this.remove(waiter);
      if (!this.waiters.size) this.advance();
    };
    this.waiters.push(waiter);
    if (this.waiters.size === 1) this.advance();
  }

  /** Starts waiters while there is room. What frees room meanwhile leaves it to the running loop. */
  advance(): void {
    if (this.advancing) return;
    this.advancing = true;
    try {
      this.drain();
    } finally {
      this.advancing = false;
    }
  }

  private drain(): void {
    for (;;) {
      this.stopTimer?.();
      this.stopTimer = undefined;
      const { first } = this.waiters;
      if (!first) return this.retire();
      const delay = this.delay();
      if (delay > 0) return this.advanceAfter(delay);
      this.remove(first);
      this.admit(first.call);
      first.context.runInAsyncScope(first.run, first);
    }
  }

  private advanceAfter(ms: number): void {
    if (ms !== Infinity) this.stopTimer = setTimer(() => this.advance(), ms);
  }

  private remove(waiter: Waiter): void {
    this.waiters.remove(waiter);
    waiter.call.onClose = undefined;
    waiter.stopTimer?.();
  }
}
