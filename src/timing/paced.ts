import type { Call } from '../core/call/call.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { misuse } from '../core/decorate/options.js';
import { refuseObservables, rejectOnThrow } from '../core/call/promises.js';
import type { Run } from '../core/call/run.js';
import { keepState } from '../core/states.js';
import { setTimer } from '../core/call/clock.js';
import { ignoreArguments, keyedBy } from '../keys/table.js';
import { Cadence, type Rhythm } from './cadence.js';
import { type LatestOptions, Pacer, Pacing } from './pacer.js';

/** A pacer whose runs follow a rhythm. */
class TimedPacer extends Pacer {
  private readonly cadence: Cadence;
  /** Without trailing runs: the run whose result calls get until the next one. */
  private latest: Call | undefined = undefined;

  constructor(
    pacing: Pacing,
    private readonly rhythm: Rhythm,
  ) {
    super(pacing);
    this.cadence = new Cadence(rhythm);
  }

  call(self: unknown, args: unknown[], parent: Run | undefined): Promise<unknown> {
    const { cadence, rhythm } = this;
    const now = Date.now();
    if (!this.stopTimer) cadence.catchUp(now);
    const runsNow = cadence.call(now);
    if (!runsNow && this.latest) {
      const call = this.pacing.open(self, parent);
      if (this.latest.reason) call.abort(this.pacing.drop('to share a run that was aborted'));
      else this.attach(call, this.latest);
      this.tidy();
      return call.promise;
    }
    const promise = this.add(self, args, parent);
    if (runsNow || !rhythm.trailing) this.start();
    else if (this.waiting.size && !this.stopTimer) this.arm(now);
    return promise;
  }

  override flush(): void {
    if (!this.waiting.size) return;
    this.cadence.trail(Date.now());
    this.start();
  }

  protected override opened(going: Call): void {
    if (!this.rhythm.trailing) this.latest = going;
  }

  protected override remembersUntil(): number | undefined {
    const { checkAt, quietAt } = this.cadence;
    return checkAt === undefined && Date.now() >= quietAt ? undefined : quietAt;
  }

  private arm(now: number): void {
    const { cadence } = this;
    const onTimer = (): void => {
      const firedAt = Date.now();
      if (cadence.check(firedAt)) this.flush();
      else this.arm(firedAt);
    };
    // Never longer than `wait`, even if the clock was put back.
    this.stopTimer = setTimer(onTimer, Math.min(cadence.checkAt! - now, this.rhythm.wait));
  }
}

/** Handles calls in a rhythm. `aborts` says whether a new run aborts one that is still going. */
export function paced(layer: Layer, below: Invoke, given: Rhythm, aborts: boolean): Invoke {
  const options: LatestOptions<unknown, unknown[]> = layer.options;
  if (!given.leading && !given.trailing) {
    misuse(layer, 'with neither leading nor trailing it would never run; turn one on');
  }
  // The end of an endless window never comes, so calls must not wait for it.
  const rhythm = given.wait === Infinity && given.leading ? { ...given, trailing: false } : given;
  const { superseded = 'share' } = options;
  const overtaking = { next: refuseObservables(layer, below), superseded, aborts };
  const create = (pacing: Pacing): TimedPacer => new TimedPacer(pacing, rhythm);
  const pacingOf = keepState(layer, () => new Pacing(layer, overtaking, create));
  const partsOf = keyedBy(options, ignoreArguments);
  return rejectOnThrow((self, args, parent) =>
    pacingOf(self).lanes.take(partsOf(self, args)).call(self, args, parent),
  );
}
