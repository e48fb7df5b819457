import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { FUNCTION, SCOPE } from '../core/decorate/options.js';
import { refuseObservables, rejectOnThrow } from '../core/call/promises.js';
import { isSingle } from '../core/states.js';
import type {
  AsyncDecorator,
  AsyncDescriptor,
  AsyncFn,
  KeyOptions,
  Member,
  Task,
} from '../core/types.js';
import { Flights } from './flights.js';
import { createPolicy, keepClearable } from './policy.js';

const SINGLE_FLIGHT: Behaviour<KeyOptions> = {
  name: 'SingleFlight',
  rules: { key: FUNCTION, scope: SCOPE },
  build(layer, _options, below) {
    const policy = createPolicy(layer);
    const next = refuseObservables(layer, below);
    const flightsOf = keepClearable(
      layer,
      policy,
      isSingle(layer),
      () => new Flights(policy, next),
    );
    return rejectOnThrow((self, args, parent) => flightsOf(self).answer(self, args, parent));
  },
};

/** While a run is pending, calls with the same arguments get its promise. Nothing is kept. */
export function SingleFlight(target: object, member: Member, descriptor: AsyncDescriptor): void;
/** While a run is pending, calls with the same key get its promise. Nothing is kept. */
export function SingleFlight<This, A extends unknown[] = never>(
  options?: KeyOptions<This, A>,
): AsyncDecorator<This, A>;
export function SingleFlight(...input: unknown[]): unknown {
  return decorator(SINGLE_FLIGHT, input);
}

/** The function form of `@SingleFlight`. */
export function singleFlight<This, A extends unknown[], R>(
  fn: Task<This, A, R>,
  options?: NoInfer<KeyOptions<This, A>>,
): AsyncFn<This, A, R> {
  return functionForm(SINGLE_FLIGHT, fn, options);
}
