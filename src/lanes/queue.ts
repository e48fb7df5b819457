import type { Call } from '../core/call.js';
import { type Linked, List } from '../core/list.js';
import { setTimer } from '../core/timers.js';
import { noop } from '../core/values.js';
import { Lane, type Lanes } from './lanes.js';

interface Waiter extends Linked<Waiter> {
  wake: () => void;
}

/** Calls that take turns, first in, first out. A subclass says when there is room for one. */
export abstract class Queue extends Lane {
  /** Runs that hold a slot. */
  running = 0;
  private readonly waiters = new List<Waiter>();
  /** Told to start, which it does a microtask later. Till then it keeps its place at the front. */
  private woken: Waiter | undefined = undefined;
  private stopTimer: (() => void) | undefined = undefined;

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
    return this.waiters.size - (this.woken ? 1 : 0);
  }

  /** Whether a new call may start without waiting. */
  get isFree(): boolean {
    return this.waiters.size === 0 && this.delay() === 0;
  }

  /** Lines a call up. `start` is called in the caller's async context, unless the call closes first. */
  wait(call: Call, start: (call: Call) => void, onLeave: () => void): void {
    const waiter = { wake: noop, previous: undefined, next: undefined } as Waiter;
    const leave = (): void => {
      call.onClose = undefined;
      this.waiters.remove(waiter);
      if (this.woken === waiter) this.woken = undefined;
      onLeave();
    };
    // A promise carries the context, and keeps the stack flat however long the queue is.
    void new Promise<void>((resolve) => (waiter.wake = resolve)).then(() => {
      if (!call.open) return;
      leave();
      this.admit(call);
      start(call);
      this.advance();
    });
    call.onClose = () => {
      leave();
      this.advance();
    };
    this.waiters.push(waiter);
    if (this.waiters.size === 1) this.advance();
  }

  /** Wakes the first waiter if there is room, and otherwise sees to it that it will be. */
  advance(): void {
    const { first } = this.waiters;
    if (this.woken) return;
    this.stopTimer?.();
    this.stopTimer = undefined;
    if (!first) return this.retire();
    const delay = this.delay();
    if (delay > 0) this.stopTimer = setTimer(() => this.advance(), delay);
    else (this.woken = first).wake();
  }
}
