import { enter } from '../core/call/frame.js';
import { createLayer, type Invoke } from '../core/decorate/layer.js';
import { BOOLEAN, check, checkOptions, DURATION, FUNCTION } from '../core/decorate/options.js';
import { refuseObservables } from '../core/call/promises.js';
import { shared } from '../core/shared.js';
import { setTimer } from '../core/call/clock.js';
import type { Fn, Task } from '../core/types.js';
import { Pacer, Pacing } from './pacer.js';

const callFirstArgument: Invoke = (_self, [fn], run) => enter(run, fn as Fn, undefined, []);

/** Debounces any functions by a signature, which is compared as a key. */
export class SignatureDebouncer {
  private readonly pacing: Pacing;

  constructor() {
    const layer = createLayer('SignatureDebouncer');
    const next = refuseObservables(layer, callFirstArgument);
    const overtaking = { next, superseded: 'share', aborts: true } as const;
    this.pacing = new Pacing(layer, overtaking, (pacing) => new Pacer(pacing));
  }

  /**
   * Runs the last function given for this signature, once none has been given for `ms`, or with
   * `fireNow` at once. All who waited get its result.
   */
  run<R>(
    fn: Task<void, [], R>,
    signature: unknown = {},
    ms = 1000,
    options?: { fireNow?: boolean },
  ): Promise<Awaited<R>> {
    const { layer, lanes } = this.pacing;
    check(layer, 'fn', fn, FUNCTION);
    check(layer, 'ms', ms, DURATION);
    const { fireNow } = checkOptions<{ fireNow?: boolean }>(layer, options, { fireNow: BOOLEAN });
    const pacer = lanes.take([signature]);
    const promise = pacer.add(undefined, [fn], undefined);
    pacer.stopTimer?.();
    if (fireNow) pacer.start();
    else pacer.stopTimer = setTimer(() => pacer.start(), ms);
    return promise as Promise<Awaited<R>>;
  }

  /** Drops the function that waits under this signature. Its callers get an `AbortError`. */
  cancel(signature: unknown = {}): void {
    const { pacing } = this;
    pacing.lanes.find([signature])?.waiting.first?.call.abort(pacing.drop('cancelled'));
  }
}

/** A `SignatureDebouncer` for the whole program. */
export const debouncer: SignatureDebouncer = /* @__PURE__ */ shared(
  'debouncer',
  () => new SignatureDebouncer(),
);
