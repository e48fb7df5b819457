import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { SCOPE } from '../core/decorate/options.js';
import type {
  AsyncDecorator,
  AsyncDescriptor,
  AsyncFn,
  Member,
  ScopeOptions,
  Task,
} from '../core/types.js';
import { ignoreArguments } from '../keys/table.js';
import { keepCaches } from './caches.js';
import { createPolicy } from './policy.js';
import { TTL, type Ttl } from './options.js';
import { sharing } from './share.js';

/** The options of `@PromiseOnce`. */
export interface PromiseOnceOptions<This = unknown, V = unknown> extends ScopeOptions {
  /** Also keeps a success for so long. Default `0`. */
  ttl?: Ttl<This, V>;
}

const PROMISE_ONCE: Behaviour<PromiseOnceOptions> = {
  name: 'PromiseOnce',
  rules: { ttl: TTL, scope: SCOPE },
  build(layer, _options, next) {
    const policy = createPolicy(layer, { ttl: 0, partsOf: ignoreArguments });
    return sharing(layer, keepCaches(layer, policy), next);
  },
};

/** While a run is pending, every call gets its promise, whatever the arguments. */
export function PromiseOnce(target: object, member: Member, descriptor: AsyncDescriptor): void;
/** While a run is pending, every call gets its promise, whatever the arguments. */
export function PromiseOnce<This, V>(
  options?: PromiseOnceOptions<This, V>,
): AsyncDecorator<This, never, V>;
export function PromiseOnce(...input: unknown[]): unknown {
  return decorator(PROMISE_ONCE, input);
}

/** The function form of `@PromiseOnce`. */
export function promiseOnce<This, A extends unknown[], R>(
  fn: Task<This, A, R>,
  options?: NoInfer<PromiseOnceOptions<This, Awaited<R>>>,
): AsyncFn<This, A, R> {
  return functionForm(PROMISE_ONCE, fn, options);
}
