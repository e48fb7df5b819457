import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import type { AsyncDecorator, AsyncFn, Task } from '../core/types.js';
import { AsyncCache } from './engine/async-cache.js';
import { shareResults } from './engine/entrance.js';
import { memoryEngines } from './engine/memory-engines.js';
import { SINGLE_FLIGHT_RULES, type SingleFlightOptions } from './options.js';

const SINGLE_FLIGHT: Behaviour<SingleFlightOptions<unknown, unknown[]>> = {
  name: 'SingleFlight',
  rules: SINGLE_FLIGHT_RULES,
  build: (layer, options, next) =>
    shareResults(layer, options, next, {
      awaits: true,
      ttl: 0,
      sharesOnly: true,
      createEngines: (policy) => memoryEngines(policy, AsyncCache),
    }),
};

/** While a run is pending, calls with the same key get its promise. Nothing is kept. */
export const SingleFlight: AsyncDecorator &
  (<This, A extends unknown[] = never, V = unknown>(
    options?: SingleFlightOptions<This, A, V>,
  ) => AsyncDecorator<This, A, V>) = (...input: unknown[]) => decorator(SINGLE_FLIGHT, input);

/** The function form of `@SingleFlight`. */
export function singleFlight<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  options?: NoInfer<SingleFlightOptions<This, A, Awaited<R>>>,
): AsyncFn<This, A, R> {
  return functionForm(SINGLE_FLIGHT, fn, options);
}
