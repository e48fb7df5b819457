import type { Call } from '../core/call/call.js';
import { setTimer } from '../core/call/clock.js';
import { captureContext } from '../core/call/context.js';
import { refuseObservables } from '../core/call/promises.js';
import { ScheduledCalls } from '../core/call/scheduled-calls.js';
import { withCall } from '../core/call/with-call.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { DURATION } from '../core/decorate/options.js';
import { type Setting, setting, settingsFor } from '../core/decorate/settings.js';
import { emit } from '../core/events.js';
import type { AsyncFn, DeferringDecorator, Task } from '../core/types.js';

function delayCalls(layer: Layer, options: { ms?: Setting }, below: Invoke): Invoke {
  const next = refuseObservables(layer, below);
  const settingsOf = settingsFor(layer, options);

  function start(call: Call, args: unknown[], state: ScheduledCalls): void {
    const { ms = 0 } = settingsOf(call.self);
    const context = captureContext();
    const stopWaiting = (): void => {
      stopTimer();
      if (state.unschedule(run)) state.count('queued', -1);
    };
    const run = (): void => {
      stopWaiting();
      emit(layer, 'run');
      call.emitWaitTime();
      context.runInAsyncScope(() => call.execute(next, args));
    };
    const stopTimer = setTimer(run, ms);
    state.schedule(run);
    state.count('queued');
    call.addCleanUp(stopWaiting);
  }

  return withCall(layer, start, () => new ScheduledCalls(layer, { queued: 0 }));
}

const DELAY: Behaviour<{ ms: Setting }> = {
  name: 'Delay',
  first: 'ms',
  rules: { ms: setting(DURATION) },
  build: delayCalls,
};

const DEFER: Behaviour<object> = { name: 'Defer', rules: {}, build: delayCalls };

/** Runs each call after `ms`. */
export function Delay<This>(ms: Setting<This>): DeferringDecorator<This>;
export function Delay(...input: unknown[]): unknown {
  return decorator(DELAY, input);
}

/** The function form of `@Delay`. */
export function delay<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  ms: NoInfer<Setting<This>>,
): AsyncFn<This, A, R> {
  return functionForm(DELAY, fn, ms);
}

/** Runs each call once the current stack has cleared, on a timer of 0 ms. */
export const Defer: DeferringDecorator & (() => DeferringDecorator) = (...input: unknown[]) =>
  decorator(DEFER, input);

/** The function form of `@Defer`. */
export function defer<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
): AsyncFn<This, A, R> {
  return functionForm(DEFER, fn);
}
