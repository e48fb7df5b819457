import { Call } from '../core/call/call.js';
import { setTimer } from '../core/call/clock.js';
import { captureContext, type Context } from '../core/call/context.js';
import type { Run } from '../core/call/run.js';
import { ScheduledCalls } from '../core/call/scheduled-calls.js';
import { checkShareable, type CloneOptions } from '../core/call/sharing.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { emit } from '../core/events.js';
import { type Linked, List } from '../core/list.js';
import type { Stats } from '../core/state.js';
import { Lane, Lanes, total } from '../lanes/lanes.js';

/** What superseded callers get: the newer result, an `AbortError`, or no answer at all. */
export type Superseded = 'share' | 'reject' | 'never';

/** How the calls of one member supersede each other. */
export interface SupersedingPolicy extends CloneOptions {
  readonly next: Invoke;
  readonly superseded: Superseded;
  /** Whether a new run also supersedes one that is still going. */
  readonly abortsRuns: boolean;
}

/** A call that waits for a run. */
interface Request extends Linked<Request> {
  readonly call: Call;
  /** Whether it has no run above it. */
  readonly direct: boolean;
  args: unknown[];
  context: Context;
  /** How many calls it stands for, or `0` once it waits no longer. */
  count: number;
}

/** One owner's lanes of calls that supersede each other. */
export class SupersedingCalls extends ScheduledCalls {
  readonly lanes = new Lanes<SupersedingLane>(this.layer);

  constructor(
    layer: Layer,
    readonly policy: SupersedingPolicy,
  ) {
    super(layer, { runs: 0 });
  }

  override cancel(): void {
    super.cancel();
    this.lanes.deleteIdle();
  }

  override dispose(instance: object): void {
    super.dispose(instance);
    if (!this.shared) this.lanes.deleteIdle();
  }

  override stats(): Partial<Stats> {
    const lanes = this.lanes.all();
    const queued = total(lanes, (lane) => lane.waiting.size);
    return { pending: this.calls.size, queued, ...this.counts, keys: lanes.length };
  }
}

/** The calls of one key: those that wait for the next run, and the run that is going. */
export class SupersedingLane extends Lane {
  readonly waiting = new List<Request>();
  /** Set while a timer waits to start the next run. */
  protected stopTimer: (() => void) | undefined = undefined;
  /** What the callers of the latest run wait for. When they share, it outlives that run. */
  private result: Call | undefined = undefined;
  private run: Call | undefined = undefined;
  private readonly flush = (): void => this.endWait();

  constructor(protected readonly owner: SupersedingCalls) {
    super();
  }

  /** Starts a run for a call at once. */
  call(self: unknown, args: unknown[], parent: Run | undefined): Promise<unknown> {
    const promise = this.add(self, args, parent);
    this.start();
    return promise;
  }

  /** Makes a call wait for the next run, which will get its arguments. */
  add(self: unknown, args: unknown[], parent: Run | undefined): Promise<unknown> {
    const { waiting, owner } = this;
    const { last } = waiting;
    const context = captureContext();
    const shares = owner.policy.superseded === 'share';
    // A stream of events then costs no memory, however long it keeps the run from starting.
    if (shares && last?.direct && !parent && last.call.self === self) {
      return Object.assign(last, { args, context, count: last.count + 1 }).call.promise;
    }

    const call = owner.open(self, parent);
    const { promise } = call;
    if (call.open) {
      const request = { call, direct: !parent, args, context, count: 1 } as Request;
      waiting.push(request);
      call.addCleanUp(() => {
        if (!request.count) return;
        waiting.remove(request);
        this.releaseIfIdle();
      });
      if (last && !shares) this.supersede(last.call);
    }
    this.releaseIfIdle();
    return promise;
  }

  /** Calls back after `ms`, in place of any earlier timer, unless nobody waits by then. */
  setTimer(callback: () => void, ms: number): void {
    this.stopTimer?.();
    this.stopTimer = setTimer(callback, ms);
    this.owner.schedule(this.flush);
  }

  /** Starts a run for the waiting calls, if there are any. */
  start(): void {
    const { waiting, owner, result: previous, run: previousRun } = this;
    const { next, superseded, abortsRuns } = owner.policy;
    if (!waiting.last) return;
    const { call, args, context } = waiting.last;

    const takesOver = abortsRuns && superseded === 'share' && previous;
    const result = takesOver || this.openResult();
    let served = takesOver ? 1 : 0;
    for (const request of waiting.items()) {
      waiting.remove(request);
      served += request.count;
      request.count = 0;
      request.call.emitWaitTime();
      this.follow(request.call, result);
    }
    const onValue = (value: unknown): void => {
      if (served > 1) checkShareable(owner.layer, owner.policy, value);
      result.resolve(value);
    };
    const run = (this.run = result.fork(onValue, (error) => result.reject(error), call.self));
    this.releaseIfIdle();

    // Abort listeners may call again, so everything is in place before they are told.
    if (takesOver) previousRun!.abort(owner.dropError('superseded'));
    else if (previous && abortsRuns) this.supersede(previous);

    owner.count('runs');
    emit(owner.layer, 'run');
    context.runInAsyncScope(() => run.execute(next, args));
  }

  /** Starts the run that was waiting for its time. */
  protected endWait(): void {
    this.start();
  }

  /** Gives a caller the outcome of a run, whether it is going or has ended. */
  protected follow(call: Call, result: Call): void {
    if (!call.open) return;
    if (result.open) result.addParent(call);
    call.waitFor(result.promise);
  }

  /** Learns what the callers of a new run wait for. */
  protected onResult?(result: Call): void;

  /** Until when the lane is worth keeping once nothing waits or runs. */
  protected remembersUntil?(): number | undefined;

  protected releaseIfIdle(): void {
    if (this.waiting.size) return;
    this.stopTimer?.();
    this.stopTimer = undefined;
    this.owner.unschedule(this.flush);
    if (!this.result) this.owner.lanes.release(this, this.remembersUntil?.());
  }

  private openResult(): Call {
    const result = (this.result = new Call(this.owner.layer, undefined));
    result.addCleanUp(() => {
      if (this.result !== result) return;
      this.result = this.run = undefined;
      this.releaseIfIdle();
    });
    this.onResult?.(result);
    return result;
  }

  private supersede(call: Call): void {
    const reason = this.owner.dropError('superseded');
    if (this.owner.policy.superseded === 'never') call.abandon(reason);
    else call.abort(reason);
  }
}
