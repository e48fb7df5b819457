import type { Call } from '../core/call/call.js';
import { callSync } from '../core/call/callbacks.js';
import { setTimer } from '../core/call/clock.js';
import { captureContext, type Context } from '../core/call/context.js';
import { PendingCalls } from '../core/call/pending-calls.js';
import { drainListeners } from '../core/call/scheduled-calls.js';
import type { Invoke } from '../core/decorate/layer.js';
import { emit } from '../core/events.js';
import { ownerOf } from '../core/owners.js';
import type { Stats } from '../core/state.js';
import type { Fn } from '../core/types.js';
import { isThenable, noop } from '../core/values.js';
import { Lane, Lanes } from '../lanes/lanes.js';

/** What a repetition does. */
interface Plan {
  readonly next: Invoke;
  readonly ms: number;
  readonly shouldContinue: Fn | undefined;
}

/** The call that a repetition serves. */
interface Request {
  readonly call: Call;
  readonly args: unknown[];
  readonly context: Context;
  /** That of its latest run. */
  result: unknown;
  /** Set by `drain`: no further run starts. */
  ending: boolean;
}

/** One owner's repetitions. */
export class Repetitions extends PendingCalls {
  readonly lanes = new Lanes<Repetition>(this.layer);
  /** The way to end each call's repetition. */
  readonly ends = new WeakMap<Call, () => void>();

  drain(instance?: object): void {
    for (const call of this.calls.items()) {
      const isOwn = !this.shared || !instance || ownerOf(Object(call.self)) === instance;
      if (isOwn) this.ends.get(call)?.();
    }
  }

  override stats(): Partial<Stats> {
    return { ...super.stats(), keys: this.lanes.all().length };
  }
}

/** The repetition of one key. */
export class Repetition extends Lane {
  private request: Request | undefined = undefined;
  private stopTimer = noop;
  /** Whether a run is at work, even one of a repetition that has ended. */
  private busy = false;

  constructor(
    private readonly owner: Repetitions,
    private readonly plan: Plan,
  ) {
    super();
  }

  restart(call: Call, args: unknown[]): void {
    const earlier = this.request;
    const request = { call, args, context: captureContext(), result: undefined, ending: false };
    this.request = request;
    this.schedule();
    call.addCleanUp(() => {
      if (this.request !== request) return;
      this.request = undefined;
      this.schedule();
    });
    this.owner.ends.set(call, () => {
      request.ending = true;
      if (!call.hasOpenChild) call.resolve(request.result);
    });
    for (const listener of drainListeners) listener();
    earlier?.call.abort(this.owner.dropError('restarted'));
  }

  private schedule(): void {
    const { request } = this;
    this.stopTimer();
    if (this.busy) return;
    if (!request) return this.owner.lanes.release(this);
    const step = (): void => request.context.runInAsyncScope(() => this.step(request));
    this.stopTimer = setTimer(step, this.plan.ms);
  }

  private step(request: Request): void {
    const { call, args } = request;
    const { shouldContinue } = this.plan;
    try {
      if (shouldContinue && !callSync(call.layer, shouldContinue, call.self, args)) {
        call.resolve(request.result);
      }
    } catch (error) {
      call.reject(error);
    }
    if (call.open) this.run(request);
  }

  private run(request: Request): void {
    const { call } = request;
    const onValue = (value: unknown): void => {
      request.result = value;
      if (request.ending) call.resolve(value);
    };
    const run = call.fork(onValue, (error) => call.reject(error));
    this.busy = true;
    run.whenIdle(() => {
      this.busy = false;
      this.schedule();
    });
    this.owner.count('runs');
    emit(call.layer, 'run');

    const args = run.begin(request.args);
    try {
      const result = this.plan.next(call.self, args, run);
      if (isThenable(result)) return run.finish(result);
      // A synchronous run is followed up at once, so that it keeps time as `setInterval` would.
      run.finishNow();
      run.resolve(result);
    } catch (error) {
      run.finishNow({ error });
      run.reject(error);
    }
  }
}
