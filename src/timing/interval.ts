import { PendingCalls } from '../core/call/pending-calls.js';
import { Call } from '../core/call/call.js';
import { ask } from '../core/call/callbacks.js';
import { captureContext } from '../core/call/context.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { emit } from '../core/events.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { DURATION, FUNCTION, SCOPE } from '../core/decorate/options.js';
import { refuseObservables, rejectOnThrow } from '../core/call/promises.js';
import { keepState, type Stats } from '../core/states.js';
import { setTimer } from '../core/call/clock.js';
import type { AsyncFn, DeferringDecorator, Fn, KeyOptions, Task } from '../core/types.js';
import { isThenable } from '../core/values.js';
import { ignoreArguments, keyedBy } from '../keys/table.js';
import { Lane, Lanes } from '../lanes/lanes.js';

interface Settings extends KeyOptions<unknown, unknown[]> {
  ms: number;
  shouldContinue?: Fn;
}

class Repetitions extends PendingCalls {
  readonly lanes: Lanes<Repetition> = new Lanes(this.layer.label, () => new Repetition(this));
  runs = 0;

  constructor(
    layer: Layer,
    readonly next: Invoke,
  ) {
    super(layer);
  }

  override stats(): Partial<Stats> {
    return { ...super.stats(), runs: this.runs, keys: this.lanes.all().length };
  }
}

/** The repetition of one key. */
class Repetition extends Lane {
  private call: Call | undefined = undefined;
  private nextRun: (() => void) | undefined = undefined;
  private stopTimer: (() => void) | undefined = undefined;
  /** Whether a run is at work, even one of a repetition that has ended. */
  private busy = false;

  constructor(private readonly owner: Repetitions) {
    super();
  }

  restart(call: Call, self: unknown, args: unknown[]): void {
    const earlier = this.call;
    const context = captureContext();
    const { layer } = this.owner;
    const { shouldContinue } = layer.options as Settings;
    let result: unknown;
    const step = (): void => {
      try {
        if (shouldContinue && !ask(layer, shouldContinue, self, args)) call.resolve(result);
        else if (call.open) this.run(call, self, args, (value) => (result = value));
      } catch (error) {
        call.reject(error);
      }
    };
    this.call = call;
    this.nextRun = () => context.runInAsyncScope(step);
    call.onClose = () => {
      if (this.call !== call) return;
      this.call = this.nextRun = undefined;
      this.schedule();
    };
    this.schedule();
    earlier?.abort(this.owner.drop('restarted'));
  }

  private schedule(): void {
    this.stopTimer?.();
    if (this.busy) return;
    if (this.nextRun) {
      this.stopTimer = setTimer(this.nextRun, (this.owner.layer.options as Settings).ms);
    } else {
      this.owner.lanes.rest(this);
    }
  }

  private run(call: Call, self: unknown, args: unknown[], keep: (value: unknown) => void): void {
    const { owner } = this;
    const run = new Call(owner, 'inner');
    const succeed = (value: unknown): void => (keep(value), run.resolve(undefined));
    const fail = (error: unknown): void => (call.reject(error), run.resolve(undefined));
    run.join(self, call);
    run.onIdle = () => {
      this.busy = false;
      this.schedule();
    };
    this.busy = true;
    owner.runs++;
    emit(owner.layer, 'run');
    run.hold();
    try {
      // A synchronous run is followed up at once, so that it keeps time as `setInterval` would.
      const outcome = owner.next(self, args, run);
      if (isThenable(outcome)) run.watch(outcome, self, succeed, fail);
      else succeed(outcome);
    } catch (error) {
      fail(error);
    }
    run.release();
  }
}

const INTERVAL: Behaviour<Settings> = {
  name: 'Interval',
  first: 'ms',
  rules: { ms: DURATION, shouldContinue: FUNCTION, key: FUNCTION, scope: SCOPE },
  expand: ([, second, third]) =>
    typeof second === 'function' || second === undefined
      ? { ...(third as object), shouldContinue: second }
      : second,
  build(layer, options, below) {
    const next = refuseObservables(layer, below);
    const repetitionsOf = keepState(layer, () => new Repetitions(layer, next));
    const partsOf = keyedBy(options, ignoreArguments);
    return rejectOnThrow((self, args, parent) => {
      if (parent?.reason) throw parent.reason;
      const repetitions = repetitionsOf(self);
      const repetition = repetitions.lanes.take(partsOf(self, args));
      const call = repetitions.open(self, parent);
      repetition.restart(call, self, args);
      return call.promise;
    });
  },
};

/**
 * A call repeats the method, with a pause of `ms` before each run, while `shouldContinue(...args)`
 * allows. Its promise gives the last result. Calling again restarts it.
 */
export function Interval<This, A extends unknown[] = never>(
  ms: number,
  shouldContinue?: Fn<This, A>,
  options?: KeyOptions<This, A>,
): DeferringDecorator<This, A>;
/** A call repeats the method, with a pause of `ms` before each run. Calling again restarts it. */
export function Interval<This, A extends unknown[] = never>(
  ms: number,
  options: KeyOptions<This, A>,
): DeferringDecorator<This, A>;
export function Interval(...input: unknown[]): unknown {
  return decorator(INTERVAL, input);
}

/** The function form of `@Interval`. */
export function interval<This, A extends unknown[], R>(
  fn: Task<This, A, R>,
  ms: number,
  shouldContinue?: NoInfer<Fn<This, A> | KeyOptions<This, A>>,
  options?: NoInfer<KeyOptions<This, A>>,
): AsyncFn<This, A, R> {
  return functionForm(INTERVAL, fn, ms, shouldContinue, options);
}
