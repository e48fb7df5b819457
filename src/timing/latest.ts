import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import type { AsyncFn, DeferringDecorator, Task } from '../core/types.js';
import { type LatestOptions, supersedeCalls, SUPERSEDING_RULES } from './superseding.js';
import { SupersedingLane } from './superseding-lane.js';

const LATEST: Behaviour<LatestOptions<unknown, unknown[]>> = {
  name: 'Latest',
  rules: SUPERSEDING_RULES,
  build: (layer, options, next) =>
    supersedeCalls(layer, { superseded: 'reject', ...options }, next, {
      abortsRuns: true,
      createLane: (calls) => new SupersedingLane(calls),
    }),
};

/** Starts each call at once and aborts the one before, whose result reaches nobody. */
export const Latest: DeferringDecorator &
  (<This, A extends unknown[] = never, V = unknown>(
    options?: LatestOptions<This, A, V>,
  ) => DeferringDecorator<This, A, V>) = (...input: unknown[]) => decorator(LATEST, input);

/** The function form of `@Latest`. */
export function latest<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  options?: NoInfer<LatestOptions<This, A, Awaited<R>>>,
): AsyncFn<This, A, R> {
  return functionForm(LATEST, fn, options);
}
