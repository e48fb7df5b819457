import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { BOOLEAN, DURATION } from '../core/decorate/options.js';
import { type Setting, setting } from '../core/decorate/settings.js';
import type { AsyncFn, DeferringDecorator, Task } from '../core/types.js';
import { type LatestOptions, SUPERSEDING_RULES } from './superseding.js';
import { runInCadence } from './timed-lane.js';

/** The options of `@Throttle`. */
export interface ThrottleOptions<
  This = unknown,
  A extends unknown[] = never,
  V = unknown,
> extends LatestOptions<This, A, V> {
  /** Runs at the start of a period. Default `true`. */
  leading?: boolean;
  /** Runs at the end of a period in which there were further calls. Default `true`. */
  trailing?: boolean;
}

const THROTTLE: Behaviour<ThrottleOptions<unknown, unknown[], unknown> & { ms: Setting }> = {
  name: 'Throttle',
  first: 'ms',
  rules: { ms: setting(DURATION), leading: BOOLEAN, trailing: BOOLEAN, ...SUPERSEDING_RULES },
  build: (layer, options, next) =>
    runInCadence(layer, options, next, {
      leading: options.leading ?? true,
      trailing: options.trailing ?? true,
      abortsRuns: false,
      maxWaitOf: ({ ms }) => ms,
    }),
};

/** Runs about once in `ms`, with the last arguments. Calls get a promise of the run that served them. */
export function Throttle<This, A extends unknown[] = never, V = unknown>(
  ms: Setting<This>,
  options?: ThrottleOptions<This, A, V>,
): DeferringDecorator<This, A, V>;
export function Throttle(...input: unknown[]): unknown {
  return decorator(THROTTLE, input);
}

/** The function form of `@Throttle`. */
export function throttle<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  ms: NoInfer<Setting<This>>,
  options?: NoInfer<ThrottleOptions<This, A, Awaited<R>>>,
): AsyncFn<This, A, R> {
  return functionForm(THROTTLE, fn, ms, options);
}
