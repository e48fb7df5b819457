import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { BOOLEAN, DURATION } from '../core/decorate/options.js';
import type { AsyncFn, DeferringDecorator, Task } from '../core/types.js';
import { paced } from './paced.js';
import { type LatestOptions, PACING_RULES } from './pacer.js';

/** The options of `@Debounce`. */
export interface DebounceOptions<This = unknown, A extends unknown[] = never> extends LatestOptions<
  This,
  A
> {
  /** Runs at the start of a burst of calls. Default `false`. */
  leading?: boolean;
  /** Runs at the end of a burst of calls. Default `true`. */
  trailing?: boolean;
  /** The longest that calls can put a run off. Default: no limit. */
  maxWait?: number;
}

const DEBOUNCE: Behaviour<DebounceOptions & { ms: number }> = {
  name: 'Debounce',
  first: 'ms',
  rules: { ms: DURATION, leading: BOOLEAN, trailing: BOOLEAN, maxWait: DURATION, ...PACING_RULES },
  build(layer, { ms, leading = false, trailing = true, maxWait: limit }, next) {
    const wait = Math.ceil(ms);
    const maxWait = limit === undefined ? limit : Math.max(Math.ceil(limit), wait);
    return paced(layer, next, { wait, maxWait, leading, trailing }, true);
  },
};

/** Runs once calls have paused for `ms`, with the last arguments. Calls get a promise of that run. */
export function Debounce<This, A extends unknown[] = never>(
  ms: number,
  options?: DebounceOptions<This, A>,
): DeferringDecorator<This, A>;
export function Debounce(...input: unknown[]): unknown {
  return decorator(DEBOUNCE, input);
}

/** The function form of `@Debounce`. */
export function debounce<This, A extends unknown[], R>(
  fn: Task<This, A, R>,
  ms: number,
  options?: NoInfer<DebounceOptions<This, A>>,
): AsyncFn<This, A, R> {
  return functionForm(DEBOUNCE, fn, ms, options);
}
