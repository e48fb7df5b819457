import type { Invoke, Layer } from '../decorate/layer.js';
import { emitDetail, isDetailed, report } from '../events.js';
import type { Linked, List } from '../list.js';
import { isThenable } from '../values.js';
import { type CallbackList, callEach, without } from './callback-list.js';
import { obeysSignal } from './cancellations.js';
import { now, setTimer } from './clock.js';
import { captureContext } from './context.js';
import { dropError, isDrop } from './drops.js';
import { Outcome } from './outcome.js';
import { abortTogether, Run } from './run.js';

/** Is given a value or an error. If it throws, the call rejects with that. */
export type Handler = (outcome: unknown) => void;

/**
 * A run with a promise, which any number of callers may wait for. It closes once: by `resolve` or
 * `reject`, by `abort`, which also gives up on the work, or by `abandon`, which never settles it.
 */
export class Call extends Run implements Linked<Call> {
  previous: Call | undefined = undefined;
  next: Call | undefined = undefined;
  abandoned = false;
  /** Whether a caller has joined it who did not start it. */
  joined = false;

  private readonly outcome = new Outcome();
  /** Times are taken only while a detailed listener wants them. */
  private readonly openedAt = isDetailed() ? now() : undefined;
  private startedAt: number | undefined = undefined;
  private cleanUps: CallbackList | undefined = undefined;
  /** How many outcomes it still waits for. */
  private awaited = 0;
  /** Set on a fork: tells the call that it was forked from how it settled. */
  private onSettled: ((fulfilled: boolean, outcome: unknown) => void) | undefined = undefined;
  private forked = false;
  /** What runs beneath failed with after it had closed. Each has its own way to be heard. */
  private childErrors: unknown[] | undefined = undefined;

  /** While it is open it stays in `list`, if it is given one. */
  constructor(
    readonly layer: Layer,
    readonly self: unknown,
    private readonly list?: List<Call>,
  ) {
    super();
    list?.push(this);
  }

  override get canGiveUp(): boolean {
    return true;
  }

  get promise(): Promise<unknown> {
    return this.outcome.promise;
  }

  /** Starts `work`, unless the call has closed. Its outcome settles the call, or goes to the handlers. */
  execute(work: Invoke, args: unknown[], onValue?: Handler, onError?: Handler): void {
    if (!this.open) return;
    const given = this.begin(args);
    let result: unknown;
    try {
      result = work(this.self, given, this);
    } catch (error) {
      result = Promise.reject(error);
    }
    this.finish(result, onValue, onError);
  }

  /**
   * The first half of `execute`, for a layer that keeps a synchronous method synchronous. It gives
   * the arguments to pass on, and must be followed by `finish` or `finishNow`.
   */
  begin(args: unknown[]): unknown[] {
    // Held from the start: the work itself may cancel the call, and still goes on.
    this.hold();
    if (isDetailed()) this.startedAt = now();
    return this.layer.signalArguments?.withSignalOf(this, args) ?? args;
  }

  /** Waits for what the work returned. */
  finish(result: unknown, onValue?: Handler, onError?: Handler): void {
    this.await(result, onValue, onError, true);
    this.release();
  }

  /** Ends work that returned or threw without a promise. The call stays open. */
  finishNow(failure?: { error: unknown }): void {
    this.emitRunTime(failure);
    this.release();
  }

  /** Like `execute`, for something other than a run of the method: a store's answer, say. */
  waitFor(promise: unknown, onValue?: Handler, onError?: Handler): void {
    this.await(promise, onValue, onError, false);
  }

  /** Goes on with an answer: at once, unless it is a promise. */
  andThen(answer: unknown, onValue: Handler): void {
    if (isThenable(answer)) this.waitFor(answer, onValue);
    else this.handle(onValue, answer);
  }

  /**
   * A run beneath this call, with a signal of its own. The handlers hear how it settles. If this call
   * closes first, the fork is aborted.
   */
  fork(onValue: Handler, onError: Handler, self = this.self): Call {
    const fork = new Call(this.layer, self);
    this.forked = true;
    fork.onSettled = (fulfilled, outcome) => this.handle(fulfilled ? onValue : onError, outcome);
    fork.addParent(this);
    return fork;
  }

  /** Calls back as it closes, before any caller's handler runs. Last added, first called. */
  addCleanUp(cleanUp: () => void): void {
    if (this.open) this.cleanUps = { callback: cleanUp, rest: this.cleanUps };
    else cleanUp();
  }

  /** Sets a timer that is cleared when the call closes. Returns the function that clears it sooner. */
  setTimer(callback: () => void, ms: number): () => void {
    // A real timer carries the caller's context by itself, but a fake one does not.
    const context = captureContext();
    const clear = setTimer(() => {
      stop();
      context.runInAsyncScope(() => this.handle(callback, undefined));
    }, ms);
    const stop = (): void => {
      clear();
      this.cleanUps = without(this.cleanUps, clear);
    };
    this.addCleanUp(clear);
    return stop;
  }

  /** Tells detailed listeners how long it has waited for its turn or its time. */
  emitWaitTime(): void {
    const { openedAt } = this;
    if (openedAt !== undefined) emitDetail(this.layer, 'waited', { duration: now() - openedAt });
  }

  resolve(value: unknown): void {
    if (!this.close()) return;
    this.outcome.resolve(value);
    this.afterSettling(true, value);
  }

  reject(error: unknown): void {
    if (!this.close()) return;
    this.fail(error);
    this.afterSettling(false, error);
  }

  /** Rejects, and gives up on the work. */
  override abort(reason: unknown): void {
    if (!this.close()) return;
    this.fail(reason);
    super.abort(reason);
    this.release();
  }

  override removeCaller(reason: unknown): void {
    // Those who gave up have their own rejections, so nobody needs to catch this one.
    if (this.open && this.callers === 1) this.outcome.markHandled();
    super.removeCaller(reason);
  }

  /** Gives up on the work and never settles. The runs above that wait only for it do the same. */
  abandon(reason: unknown): void {
    const parents = this.parents ?? [];
    this.abandoned = true;
    if (this.close()) {
      super.abort(reason);
      this.release();
    }
    // What it waits for will not settle either.
    while (this.awaited) this.stopAwaiting();
    for (const { parent } of parents) {
      if (parent.canGiveUp && !parent.hasOpenChild) (parent as Call).abandon(reason);
    }
  }

  private await(
    promise: unknown,
    onValue: Handler | undefined,
    onError: Handler | undefined,
    isRun: boolean,
  ): void {
    if (!this.abandoned && this.awaited++ === 0) this.hold();
    Promise.resolve(promise).then(
      (value) => {
        if (isRun) this.emitRunTime();
        if (isRun && this.layer.announcesResults) this.announceResult(value, false);
        if (onValue) this.handle(onValue, value);
        else this.resolve(value);
        this.stopAwaiting();
      },
      (error: unknown) => {
        if (isRun) this.emitRunTime({ error });
        if (!this.open) this.reportLateError(error);
        else if (onError) this.handle(onError, error);
        else this.reject(error);
        this.stopAwaiting();
      },
    );
  }

  private stopAwaiting(): void {
    if (this.awaited && --this.awaited === 0) this.release();
  }

  private handle(handler: Handler, outcome: unknown): void {
    try {
      if (this.open) handler(outcome);
    } catch (error) {
      this.reject(error);
    }
  }

  private close(): boolean {
    if (!this.open) return false;
    const { cleanUps } = this;
    this.open = false;
    this.cleanUps = undefined;
    this.list?.remove(this);
    callEach(cleanUps);
    return true;
  }

  private fail(error: unknown): void {
    if (isDrop(this.layer, error)) this.outcome.markHandled();
    this.outcome.reject(error);
    for (const { parent } of this.parents ?? []) {
      if (!parent.open) ((parent as Call).childErrors ??= []).push(error);
    }
  }

  private afterSettling(fulfilled: boolean, outcome: unknown): void {
    if (this.forked && this.hasOpenChild) {
      abortTogether(() => this.abortChildren(dropError([this.layer], 'settled by another run')));
    }
    this.onSettled?.(fulfilled, outcome);
    this.release();
  }

  private emitRunTime(failure?: { error: unknown }): void {
    const { startedAt } = this;
    if (startedAt === undefined) return;
    emitDetail(this.layer, 'ran', { duration: now() - startedAt, ...failure });
  }

  private reportLateError(error: unknown): void {
    const obeyedSignal = obeysSignal(error, this.reason);
    if (obeyedSignal || isDrop(this.layer, error) || this.childErrors?.includes(error)) return;
    // It goes to the nearest `onError`, which is often on the layer that gave up.
    let nearest = this as Call | undefined;
    while (nearest && !('onError' in nearest.layer.options)) {
      nearest = nearest.parents?.find(({ parent }) => parent.canGiveUp)?.parent as Call | undefined;
    }
    report((nearest ?? this).layer, this.self, error, 'error', 'a run failed after it was aborted');
  }
}
