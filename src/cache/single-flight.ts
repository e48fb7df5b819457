import { type Behaviour, decorator, functionForm } from '../core/decorate.js';
import { FUNCTION, SCOPE } from '../core/options.js';
import type {
  AsyncDecorator,
  AsyncDescriptor,
  AsyncFn,
  KeyOptions,
  Member,
  Task,
} from '../core/types.js';
import { createPolicy, keepCaches } from './caches.js';
import { sharing } from './share.js';

const SINGLE_FLIGHT: Behaviour<KeyOptions> = {
  name: 'SingleFlight',
  rules: { key: FUNCTION, scope: SCOPE },
  build: (layer, _options, next) =>
    sharing(layer, keepCaches(layer, createPolicy(layer, { ttl: 0 })), next),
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
