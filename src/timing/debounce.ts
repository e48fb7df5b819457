import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { BOOLEAN, DURATION } from '../core/decorate/options.js';
import { type Setting, setting } from '../core/decorate/settings.js';
import type { AsyncFn, DeferringDecorator, Task } from '../core/types.js';
import { type LatestOptions, SUPERSEDING_RULES } from './superseding.js';
import { runInCadence } from './timed-lane.js';

/** The options of `@Debounce`. */
export interface DebounceOptions<
  This = unknown,
  A extends unknown[] = never,
  V = unknown,
  N = number,
> extends LatestOptions<This, A, V> {
  /** Runs at the start of a burst of calls. Default `false`. */
  leading?: boolean;
  /** Runs at the end of a burst of calls. Default `true`. */
  trailing?: boolean;
  /** The longest that calls can put a run off. Default: no limit. */
  maxWait?: N;
}

const DEBOUNCE: Behaviour<DebounceOptions<unknown, unknown[], unknown, Setting> & { ms: Setting }> =
  {
    name: 'Debounce',
    first: 'ms',
    rules: {
      ms: setting(DURATION),
      leading: BOOLEAN,
      trailing: BOOLEAN,
      maxWait: setting(DURATION),
      ...SUPERSEDING_RULES,
    },
    build: (layer, options, next) =>
      runInCadence(layer, options, next, {
        leading: options.leading ?? false,
        trailing: options.trailing ?? true,
        abortsRuns: true,
        maxWaitOf: ({ maxWait }) => maxWait,
      }),
  };

/** Runs once calls have paused for `ms`, with the last arguments. Calls get a promise of that run. */
export function Debounce<This, A extends unknown[] = never, V = unknown>(
  ms: Setting<This>,
  options?: DebounceOptions<This, A, V, Setting<This>>,
): DeferringDecorator<This, A, V>;
export function Debounce(...input: unknown[]): unknown {
  return decorator(DEBOUNCE, input);
}

/** The function form of `@Debounce`. */
export function debounce<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  ms: NoInfer<Setting<This>>,
  options?: NoInfer<DebounceOptions<This, A, Awaited<R>, Setting<This>>>,
): AsyncFn<This, A, R> {
  return functionForm(DEBOUNCE, fn, ms, options);
}
