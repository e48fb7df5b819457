import { PendingCalls } from '../core/call/pending-calls.js';
import { Call } from '../core/call/call.js';
import { captureContext, type Context } from '../core/call/context.js';
import { emit } from '../core/events.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { type Linked, List } from '../core/list.js';
import { FUNCTION, oneOf, type Rules, SCOPE } from '../core/decorate/options.js';
import type { Run } from '../core/call/run.js';
import type { Stats } from '../core/states.js';
import type { ErrorOptions, KeyOptions } from '../core/types.js';
import { Lane, Lanes, total } from '../lanes/lanes.js';

/** What overtaken callers get: the newer result, an `AbortError`, or no answer at all. */
export type Superseded = 'share' | 'reject' | 'never';

/** What `@Latest`, `@Debounce` and `@Throttle` all take. */
export interface LatestOptions<This = unknown, A extends unknown[] = never>
  extends KeyOptions<This, A>, ErrorOptions<This> {
  /** Default `'reject'` for `@Latest`, otherwise `'share'`. On a server, share only with a `key`. */
  superseded?: Superseded;
}

export const PACING_RULES: Rules<LatestOptions> = {
  superseded: oneOf('share', 'reject', 'never'),
  key: FUNCTION,
  scope: SCOPE,
  onError: FUNCTION,
};

/** How the calls of one member overtake each other. */
export interface Overtaking {
  readonly next: Invoke;
  readonly superseded: Superseded;
  /** Whether a new run also overtakes one that is still going. */
  readonly aborts: boolean;
}

/** A call that waits for a run. */
interface Request extends Linked<Request> {
  readonly call: Call;
  readonly self: unknown;
  /** Whether it has no run above it. */
  readonly direct: boolean;
  args: unknown[];
  context: Context;
}

/** One owner's lanes of calls that overtake each other. */
export class Pacing<P extends Pacer = Pacer> extends PendingCalls {
  readonly lanes: Lanes<P>;
  runs = 0;

  constructor(
    layer: Layer,
    readonly overtaking: Overtaking,
    create: (pacing: Pacing) => P,
  ) {
    super(layer);
    this.lanes = new Lanes(layer.label, () => create(this as unknown as Pacing));
  }

  flush(): void {
    for (const lane of this.lanes.all()) lane.flush();
  }

  override cancel(): void {
    super.cancel();
    this.lanes.reset();
  }

  override dispose(self: unknown, owned: boolean): void {
    super.dispose(self, owned);
    if (owned) this.lanes.reset();
  }

  override stats(): Partial<Stats> {
    const lanes = this.lanes.all();
    const queued = total(lanes, (lane) => lane.waiting.size);
    return { ...super.stats(), queued, runs: this.runs, keys: lanes.length };
  }
}

/** The calls of one key: those that wait for the next run, and the run that is going. */
export class Pacer extends Lane {
  readonly waiting = new List<Request>();
  /** Cancels the timer that will start the next run. */
  stopTimer: (() => void) | undefined = undefined;
  /** What the callers of the latest run wait for. When they share, it outlives that run. */
  private going: Call | undefined = undefined;
  private run: Call | undefined = undefined;

  constructor(protected readonly pacing: Pacing) {
    super();
  }

  /** Makes a call wait for the next run, which will get its arguments. */
  add(self: unknown, args: unknown[], parent: Run | undefined): Promise<unknown> {
    const { waiting, pacing } = this;
    const { last } = waiting;
    const context = captureContext();
    const shares = pacing.overtaking.superseded === 'share';
    // A stream of events then costs no memory, however long it keeps the run from starting.
    if (shares && last?.direct && !parent && last.self === self) {
      return Object.assign(last, { args, context }).call.promise;
    }

    const call = pacing.open(self, parent);
    if (call.open) {
      const request = { call, self, direct: !parent, args, context } as Request;
      waiting.push(request);
      call.onClose = () => {
        waiting.remove(request);
        this.tidy();
      };
      if (last && !shares) this.overtake(last.call);
    }
    this.tidy();
    return call.promise;
  }

  flush(): void {
    this.start();
  }

  /** Starts a run for the waiting calls, if there are any. */
  start(): void {
    const { waiting, pacing, going: overtaken, run: stale } = this;
    const { next, superseded, aborts } = pacing.overtaking;
    if (!waiting.last) return;
    const { self, args, context } = waiting.last;

    const shared = aborts && superseded === 'share';
    const going = (this.going = (shared && overtaken) || this.openGoing());
    this.opened?.(going);
    for (const request of waiting.items()) {
      waiting.remove(request);
      request.call.onClose = undefined;
      this.attach(request.call, going);
    }
    const run = (this.run = new Call(pacing, 'inner'));
    run.join(self, going);
    this.tidy();

    // Abort listeners may call again, so everything is in place before they are told.
    if (overtaken && shared) stale!.abort(pacing.drop('superseded'));
    else if (overtaken && aborts) this.overtake(overtaken);

    pacing.runs++;
    emit(pacing.layer, 'run');
    const onValue = (value: unknown): void => (going.resolve(value), run.resolve(undefined));
    const onError = (error: unknown): void => (going.reject(error), run.resolve(undefined));
    context.runInAsyncScope(() => run.perform(next, self, args, onValue, onError));
  }

  /** Gives a caller the outcome of a run, whether it is going or has ended. */
  protected attach(call: Call, going: Call): void {
    if (call.open) call.watch(going.open ? going.join(undefined, call) : going.promise, undefined);
  }

  /** Learns what the callers of a new run wait for. */
  protected opened?(going: Call): void;

  /** Until when the lane is worth remembering once nothing waits or runs. */
  protected remembersUntil?(): number | undefined;

  protected tidy(): void {
    if (this.waiting.size) return;
    this.stopTimer?.();
    this.stopTimer = undefined;
    if (!this.going) this.pacing.lanes.rest(this, this.remembersUntil?.());
  }

  private openGoing(): Call {
    const going = new Call(this.pacing, 'inner');
    going.onClose = () => {
      if (this.going !== going) return;
      this.going = this.run = undefined;
      this.tidy();
    };
    return going;
  }

  private overtake(call: Call): void {
    const reason = this.pacing.drop('superseded');
    if (this.pacing.overtaking.superseded === 'never') call.abandon(reason);
    else call.abort(reason);
  }
}
