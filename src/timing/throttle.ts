import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { BOOLEAN, DURATION } from '../core/decorate/options.js';
import type { AsyncFn, DeferringDecorator, Task } from '../core/types.js';
import { paced } from './paced.js';
import { type LatestOptions, PACING_RULES } from './pacer.js';

/** The options of `@Throttle`. */
export interface ThrottleOptions<This = unknown, A extends unknown[] = never> extends LatestOptions<
  This,
  A
> {
  /** Runs at the start of a period. Default `true`. */
  leading?: boolean;
  /** Runs at the end of a period in which there were further calls. Default `true`. */
  trailing?: boolean;
}

const THROTTLE: Behaviour<ThrottleOptions & { ms: number }> = {
  name: 'Throttle',
  first: 'ms',
  rules: { ms: DURATION, leading: BOOLEAN, trailing: BOOLEAN, ...PACING_RULES },
  build: (layer, { ms, leading = true, trailing = true }, next) =>
    paced(layer, next, { wait: Math.ceil(ms), maxWait: Math.ceil(ms), leading, trailing }, false),
};

/** Runs about once in `ms`, with the last arguments. Calls get a promise of the run that served them. */
export function Throttle<This, A extends unknown[] = never>(
  ms: number,
  options?: ThrottleOptions<This, A>,
): DeferringDecorator<This, A>;
export function Throttle(...input: unknown[]): unknown {
  return decorator(THROTTLE, input);
}

/** The function form of `@Throttle`. */
export function throttle<This, A extends unknown[], R>(
  fn: Task<This, A, R>,
  ms: number,
  options?: NoInfer<ThrottleOptions<This, A>>,
): AsyncFn<This, A, R> {
  return functionForm(THROTTLE, fn, ms, options);
}
