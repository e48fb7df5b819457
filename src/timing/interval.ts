import type { Call } from '../core/call/call.js';
import { refuseObservables } from '../core/call/promises.js';
import { withCall } from '../core/call/with-call.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { DURATION, FUNCTION, SCOPE } from '../core/decorate/options.js';
import { type Setting, setting, settingsFor } from '../core/decorate/settings.js';
import type { AsyncFn, DeferringDecorator, Fn, KeyOptions, Task } from '../core/types.js';
import { ignoreArguments, keyFor } from '../keys/key.js';
import { Repetition, Repetitions } from './repetition.js';

interface Options extends KeyOptions<unknown, unknown[]> {
  ms: Setting;
  shouldContinue?: Fn;
}

const INTERVAL: Behaviour<Options> = {
  name: 'Interval',
  first: 'ms',
  rules: { ms: setting(DURATION), shouldContinue: FUNCTION, key: FUNCTION, scope: SCOPE },
  expand: ([, second, third]) =>
    typeof second === 'function' || second === undefined
      ? { ...(third as object), shouldContinue: second }
      : second,
  build(layer, options, below) {
    const next = refuseObservables(layer, below);
    const keyOf = keyFor(layer, options, ignoreArguments);
    const settingsOf = settingsFor(layer, options);

    function start(call: Call, args: unknown[], repetitions: Repetitions): void {
      const { ms, shouldContinue } = settingsOf(call.self);
      const create = (): Repetition => new Repetition(repetitions, { next, ms, shouldContinue });
      repetitions.lanes.take(keyOf(call.self, args), create).restart(call, args);
    }

    return withCall(layer, start, () => new Repetitions(layer, { runs: 0 }));
  },
};

/**
 * A call repeats the method, with a pause of `ms` before each run, while `shouldContinue(...args)`
 * allows. Its promise gives the last result. Calling again restarts it.
 */
export function Interval<This, A extends unknown[] = never>(
  ms: Setting<This>,
  shouldContinue?: Fn<This, A>,
  options?: KeyOptions<This, A>,
): DeferringDecorator<This, A>;
/** A call repeats the method, with a pause of `ms` before each run. Calling again restarts it. */
export function Interval<This, A extends unknown[] = never>(
  ms: Setting<This>,
  options: KeyOptions<This, A>,
): DeferringDecorator<This, A>;
export function Interval(...input: unknown[]): unknown {
  return decorator(INTERVAL, input);
}

/** The function form of `@Interval`. */
export function interval<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  ms: NoInfer<Setting<This>>,
  shouldContinue?: NoInfer<Fn<This, A> | KeyOptions<This, A>>,
  options?: NoInfer<KeyOptions<This, A>>,
): AsyncFn<This, A, R> {
  return functionForm(INTERVAL, fn, ms, shouldContinue, options);
}
