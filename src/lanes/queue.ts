import type { Call } from '../core/call/call.js';
import { setTimer } from '../core/call/clock.js';
import { captureContext, type Context } from '../core/call/context.js';
import { type Linked, List } from '../core/list.js';
import { Lane, type Lanes } from './lanes.js';
import type { WorkerRequest } from './requests.js';

/** Starts a call that has its turn. */
export type Start = (call: Call, args: unknown[]) => void;

/** A call in a queue. */
class Waiter implements Linked<Waiter> {
  previous: Waiter | undefined = undefined;
  next: Waiter | undefined = undefined;
  inQueue = true;
  private readonly context: Context | undefined;
  private readonly startInRequest: (() => void) | undefined;

  /** On workerd, it must start in `request`. */
  constructor(
    readonly call: Call,
    private readonly args: unknown[],
    private readonly onTurn: Start,
    readonly request: WorkerRequest | undefined,
  ) {
    this.context = request ? undefined : captureContext();
    this.startInRequest = request?.bind(() => this.run());
  }

  /** Starts the call in its caller's async context. */
  start(): void {
    if (this.context) this.context.runInAsyncScope(this.run, this);
    else this.startInRequest!();
  }

  private run(): void {
    if (this.call.open) this.onTurn(this.call, this.args);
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
  wait(call: Call, args: unknown[], start: Start, request: WorkerRequest | undefined): void {
    const waiter = new Waiter(call, args, start, request);
    this.waiters.push(waiter);
    call.addCleanUp(() => {
      if (!waiter.inQueue) return;
      const ownsTimer = waiter.request && waiter === this.waiters.first;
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
      this.remove(first);
      this.admit(first.call);
      first.start();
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
    waiter.inQueue = false;
  }
}
