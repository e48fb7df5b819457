import type { Call } from '../core/call/call.js';
import { setTimer } from '../core/call/clock.js';
import { captureContext, type Context } from '../core/call/context.js';
import { type Linked, List } from '../core/list.js';
import { Lane, type Lanes } from './lanes.js';
import type { WorkerRequest } from './requests.js';

/** A call in a queue. */
interface Waiter extends Linked<Waiter> {
  readonly call: Call;
  readonly context: Context | undefined;
  /** On workerd: the request that it must start in. */
  readonly request: WorkerRequest | undefined;
  /** Unset once it has left the queue. */
  start: (() => void) | undefined;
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

  /** With nobody waiting: releases the lane, unless it is still in use. */
  protected abstract onEmpty(): void;

  /** Forgets earlier starts, if it remembers any. */
  reset?(): void;

  get waiting(): number {
    return this.waiters.size;
  }

  /** Whether a new call may start without waiting. */
  get isFree(): boolean {
    return this.waiters.size === 0 && this.delay() === 0;
  }

  /** Lines a call up, to `start` in its caller's async context. */
  wait(call: Call, start: () => void, request: WorkerRequest | undefined): void {
    const waiter: Waiter = {
      call,
      context: request ? undefined : captureContext(),
      request,
      start: request ? request.bind(() => call.open && start()) : start,
      previous: undefined,
      next: undefined,
    };
    this.waiters.push(waiter);
    call.addCleanUp(() => {
      if (!waiter.start) return;
      const ownsTimer = request && waiter === this.waiters.first;
      this.remove(waiter);
      if (ownsTimer || !this.waiters.size) this.advance();
    });
    if (this.waiters.size === 1) this.advance();
  }

  /** Starts waiters while there is room. What frees room meanwhile leaves it to the running loop. */
  advance(): void {
    if (this.advancing) return;
    this.advancing = true;
    try {
      this.startWaiters();
    } finally {
      this.advancing = false;
    }
  }

  private startWaiters(): void {
    for (;;) {
      this.stopTimer?.();
      this.stopTimer = undefined;
      const { first } = this.waiters;
      if (!first) return this.onEmpty();
      const delay = this.delay();
      if (delay > 0) return this.advanceAfter(delay, first);
      const { call, context, start } = first;
      this.remove(first);
      this.admit(call);
      if (context) context.runInAsyncScope(start!);
      else start!();
    }
  }

  /** A timer goes when its request ends, so it must be set in one that waits for it. */
  private advanceAfter(ms: number, { request }: Waiter): void {
    if (ms === Infinity) return;
    const advance = (): void => this.advance();
    this.stopTimer = request ? request.setTimer(advance, ms) : setTimer(advance, ms);
  }

  private remove(waiter: Waiter): void {
    this.waiters.remove(waiter);
    waiter.start = undefined;
  }
}
