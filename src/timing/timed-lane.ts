import type { Call } from '../core/call/call.js';
import { now } from '../core/call/clock.js';
import { rootContext } from '../core/call/context.js';
import type { Run } from '../core/call/run.js';
import { checkShareable } from '../core/call/sharing.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { misuse } from '../core/decorate/options.js';
import { type Setting, type Settled, settingsFor } from '../core/decorate/settings.js';
import { noop } from '../core/values.js';
import { Cadence, type CadenceOptions } from './cadence.js';
import { type LatestOptions, supersedeCalls } from './superseding.js';
import { type SupersedingCalls, SupersedingLane } from './superseding-lane.js';

/** A lane whose runs follow a cadence. */
class TimedLane extends SupersedingLane {
  private readonly cadence: Cadence;
  /** Without trailing runs: the run whose result calls get until the next one. */
  private latest: Call | undefined = undefined;

  constructor(
    owner: SupersedingCalls,
    private readonly options: CadenceOptions,
  ) {
    super(owner);
    this.cadence = new Cadence(options);
  }

  override call(self: unknown, args: unknown[], parent: Run | undefined): Promise<unknown> {
    const { cadence } = this;
    const time = now();
    if (!this.stopTimer) cadence.catchUp(time);
    const runsNow = cadence.call(time);
    if (!runsNow && this.latest) return this.shareLatest(this.latest, self, parent);
    const promise = this.add(self, args, parent);
    if (runsNow || !this.options.trailing) this.start();
    else if (this.waiting.size && !this.stopTimer) this.waitForCheck(time);
    return promise;
  }

  protected override endWait(): void {
    this.cadence.trail(now());
    this.start();
  }

  protected override onResult(result: Call): void {
    if (this.options.trailing) return;
    this.latest = result;
    // It outlives its caller, whose context it must not hold on to.
    void rootContext.runInAsyncScope(() => result.promise);
  }

  protected override remembersUntil(): number | undefined {
    const { checkAt, quietAt } = this.cadence;
    return checkAt === undefined && now() >= quietAt ? undefined : quietAt;
  }

  private shareLatest(latest: Call, self: unknown, parent: Run | undefined): Promise<unknown> {
    const { owner } = this;
    const call = owner.open(self, parent);
    const { promise } = call;
    if (latest.aborted) call.abort(owner.dropError('to share a run that was aborted'));
    else this.follow(call, latest);
    latest.promise.then((value) => checkShareable(owner.layer, owner.policy, value), noop);
    this.releaseIfIdle();
    return promise;
  }

  private waitForCheck(time: number): void {
    const check = (): void => {
      const firedAt = now();
      if (this.cadence.check(firedAt)) this.endWait();
      else this.waitForCheck(firedAt);
    };
    this.setTimer(check, this.cadence.checkAt! - time);
  }
}

/** What tells a debounce from a throttle. */
interface Kind<S> {
  readonly leading: boolean;
  readonly trailing: boolean;
  readonly abortsRuns: boolean;
  readonly maxWaitOf: (settings: S) => number | undefined;
}

/** Runs calls in a cadence. */
export function runInCadence<O extends LatestOptions<unknown, unknown[]> & { ms: Setting }>(
  layer: Layer,
  options: O,
  next: Invoke,
  { leading, trailing, abortsRuns, maxWaitOf }: Kind<Settled<O>>,
): Invoke {
  if (!leading && !trailing) {
    misuse(layer, 'with neither leading nor trailing it would never run; turn one on');
  }
  const settingsOf = settingsFor(layer, options);
  const createLane = (calls: SupersedingCalls, self: unknown): TimedLane => {
    const settings = settingsOf(self);
    const wait = Math.ceil(settings.ms as number);
    const limit = maxWaitOf(settings);
    return new TimedLane(calls, {
      wait,
      maxWait: limit === undefined ? limit : Math.max(Math.ceil(limit), wait),
      leading,
      // The end of an endless window never comes, so calls must not wait for it.
      trailing: trailing && !(wait === Infinity && leading),
    });
  };
  return supersedeCalls(layer, options, next, { abortsRuns, createLane });
}
