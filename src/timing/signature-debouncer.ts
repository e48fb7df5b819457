import { invokeOf } from '../core/call/frame.js';
import { createLayer, type Invoke, record } from '../core/decorate/layer.js';
import { BOOLEAN, check, checkOptions, DURATION, FUNCTION } from '../core/decorate/options.js';
import { refuseObservables } from '../core/call/promises.js';
import { shared } from '../core/shared.js';
import type { Fn, Task } from '../core/types.js';
import { partitionOf } from '../core/call/sharing.js';
import { inPartition } from '../keys/key.js';
import type { Key } from '../keys/tokens.js';
import { SupersedingCalls, SupersedingLane } from './superseding-lane.js';
import { createStates } from '../core/owners.js';

const callFirstArgument: Invoke = (_self, [fn], run) => invokeOf(fn as Fn)(undefined, [], run);

/** Debounces any functions by a signature, which is compared as a key. */
export class SignatureDebouncer {
  private readonly calls: SupersedingCalls;

  constructor() {
    const layer = createLayer('SignatureDebouncer');
    const next = refuseObservables(layer, callFirstArgument);
    this.calls = new SupersedingCalls(layer, { next, superseded: 'share', abortsRuns: true });
    // Recorded as a function form is, so that `dispose`, `drain` and `control` take it.
    layer.states = createStates(true, () => this.calls);
    layer.states.of(this);
    record(layer, this);
  }

  /**
   * Runs the last function given for this signature, once none has been given for `ms`, or with
   * `fireNow` at once. All who waited get its result.
   */
  run<R, Probe = R>(
    fn: Task<void, [], R, Probe>,
    signature: unknown = {},
    ms = 1000,
    options?: { fireNow?: boolean },
  ): Promise<Awaited<R>> {
    const { layer, lanes } = this.calls;
    check(layer, 'fn', fn, FUNCTION);
    check(layer, 'ms', ms, DURATION);
    const { fireNow } = checkOptions<{ fireNow?: boolean }>(layer, options, { fireNow: BOOLEAN });
    const lane = lanes.take(this.keyOf(signature), () => new SupersedingLane(this.calls));
    const promise = lane.add(undefined, [fn], undefined);
    if (fireNow) lane.start();
    else lane.setTimer(() => lane.start(), ms);
    return promise as Promise<Awaited<R>>;
  }

  /** Drops the function that waits under this signature. Its callers get an `AbortError`. */
  cancel(signature: unknown = {}): void {
    const { calls } = this;
    calls.lanes
      .find(this.keyOf(signature))
      ?.waiting.first?.call.abort(calls.dropError('cancelled'));
  }

  private keyOf(signature: unknown): Key {
    return inPartition(partitionOf(this.calls.layer, {}), [signature]);
  }
}

/** A `SignatureDebouncer` for the whole program. */
export const debouncer: SignatureDebouncer = /* @__PURE__ */ shared(
  'debouncer.2',
  () => new SignatureDebouncer(),
);
