import { callSync } from '../core/call/callbacks.js';
import { isSignal, reasonOf, signalIn } from '../core/call/cancellations.js';
import { refuseObservables } from '../core/call/promises.js';
import { withCall } from '../core/call/with-call.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { stackOf } from '../core/decorate/layer.js';
import { check, FUNCTION, type Rule } from '../core/decorate/options.js';
import { emit } from '../core/events.js';
import type { AsyncDecorator, AsyncFn, ErrorOptions, Fn, Task } from '../core/types.js';
import { markLeft } from './failures.js';
import { CallerSignals } from './signal-arguments.js';
import { onAbort } from './signal-listeners.js';

/** Finds a call's signal. */
type SignalOf<This, A extends unknown[]> = Fn<This, A, AbortSignal | null | undefined>;

const SIGNAL: Rule = ['an AbortSignal or undefined', (value) => value == null || isSignal(value)];

const ABORTABLE: Behaviour<ErrorOptions & { signal?: SignalOf<unknown, unknown[]> }> = {
  name: 'Abortable',
  rules: { signal: FUNCTION, onError: FUNCTION },
  expand: ([signal, options]) =>
    typeof signal === 'function' ? { ...(options as object), signal } : (signal ?? options),
  build(layer, { signal: signalOf }, below) {
    const next = refuseObservables(layer, below);
    // A function form may wrap what another has wrapped before.
    const signals = (layer.below?.signalArguments ?? new CallerSignals()) as CallerSignals;
    for (const each of stackOf(layer)) each.signalArguments ??= signals;

    return withCall(layer, (call, args) => {
      const given = signalOf ? callSync(layer, signalOf, call.self, args) : signalIn(args);
      check(layer, 'the result of its function', given, SIGNAL);
      if (isSignal(given)) {
        const giveUp = (): void => {
          markLeft(call);
          emit(layer, 'abort');
          call.abort(reasonOf(given));
        };
        if (given.aborted) return giveUp();
        call.addCleanUp(onAbort(signals.add(given), giveUp));
      }
      call.execute(next, args);
    });
  },
};

/** Lets a caller give up by an `AbortSignal`: the one among the arguments, or what `signal` returns. */
export const Abortable: AsyncDecorator &
  (<This, A extends unknown[] = never>(
    signal?: SignalOf<This, A>,
    options?: ErrorOptions<This>,
  ) => AsyncDecorator<This, A>) = (...input: unknown[]) => decorator(ABORTABLE, input);

/** The function form of `@Abortable`. */
export function abortable<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  signal?: NoInfer<SignalOf<This, A>>,
  options?: NoInfer<ErrorOptions<This>>,
): AsyncFn<This, A, R> {
  return functionForm(ABORTABLE, fn, signal, options);
}
