import { PendingCalls } from '../core/call/pending-calls.js';
import { captureContext } from '../core/call/context.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { emit } from '../core/events.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { DURATION } from '../core/decorate/options.js';
import { refuseObservables } from '../core/call/promises.js';
import { keepState, type Stats } from '../core/states.js';
import { setTimer } from '../core/call/clock.js';
import type {
  AsyncFn,
  DeferringDecorator,
  DeferringDescriptor,
  Member,
  Task,
} from '../core/types.js';

class Delays extends PendingCalls {
  /** The way to start each call that still waits. */
  readonly starts = new Set<() => void>();

  flush(): void {
    for (const start of [...this.starts]) start();
  }

  override stats(): Partial<Stats> {
    return { ...super.stats(), queued: this.starts.size };
  }
}

function delaying(layer: Layer, ms: number, below: Invoke): Invoke {
  const next = refuseObservables(layer, below);
  const delaysOf = keepState(layer, () => new Delays(layer));
  return (self, args, parent) => {
    const delays = delaysOf(self);
    const call = delays.open(self, parent);
    if (!call.open) return call.promise;

    const context = captureContext();
    const start = (): void => {
      // During a flush, an earlier run may have cancelled or flushed this one.
      if (!stopWaiting()) return;
      emit(layer, 'run');
      context.runInAsyncScope(() => call.perform(next, self, args));
    };
    const stopTimer = setTimer(start, ms);
    const stopWaiting = (): boolean => (stopTimer(), delays.starts.delete(start));
    delays.starts.add(start);
    call.onClose = stopWaiting;
    return call.promise;
  };
}

const DELAY: Behaviour<{ ms: number }> = {
  name: 'Delay',
  first: 'ms',
  rules: { ms: DURATION },
  build: (layer, { ms }, next) => delaying(layer, ms, next),
};

const DEFER: Behaviour<object> = {
  name: 'Defer',
  rules: {},
  build: (layer, _options, next) => delaying(layer, 0, next),
};

/** Runs each call after `ms`. */
export function Delay(ms: number): DeferringDecorator;
export function Delay(...input: unknown[]): unknown {
  return decorator(DELAY, input);
}

/** The function form of `@Delay`. */
export function delay<This, A extends unknown[], R>(
  fn: Task<This, A, R>,
  ms: number,
): AsyncFn<This, A, R> {
  return functionForm(DELAY, fn, ms);
}

/** Runs each call once the current stack has cleared, on a timer of 0 ms. */
export function Defer(target: object, member: Member, descriptor: DeferringDescriptor): void;
/** Runs each call once the current stack has cleared, on a timer of 0 ms. */
export function Defer(): DeferringDecorator;
export function Defer(...input: unknown[]): unknown {
  return decorator(DEFER, input);
}

/** The function form of `@Defer`. */
export function defer<This, A extends unknown[], R>(fn: Task<This, A, R>): AsyncFn<This, A, R> {
  return functionForm(DEFER, fn);
}
