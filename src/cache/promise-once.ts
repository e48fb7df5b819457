import { SHARING_RULES, type SharingOptions } from '../core/call/sharing.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { SCOPE } from '../core/decorate/options.js';
import type { Setting } from '../core/decorate/settings.js';
import type { AsyncDecorator, AsyncFn, ScopeOptions, Task } from '../core/types.js';
import { ignoreArguments } from '../keys/key.js';
import { AsyncCache } from './engine/async-cache.js';
import { shareResults } from './engine/entrance.js';
import { memoryEngines } from './engine/memory-engines.js';
import { TTL, type Ttl } from './options.js';

/** The options of `@PromiseOnce`. */
export interface PromiseOnceOptions<This = unknown, V = unknown, N = number>
  extends ScopeOptions, SharingOptions<This, V> {
  /** Also keeps a success for so long. Default `0`. */
  ttl?: Ttl<This, V, N>;
}

const PROMISE_ONCE: Behaviour<PromiseOnceOptions> = {
  name: 'PromiseOnce',
  rules: { ttl: TTL, scope: SCOPE, ...SHARING_RULES },
  build: (layer, options, next) =>
    shareResults(layer, options, next, {
      awaits: true,
      ttl: 0,
      defaultKey: ignoreArguments,
      neverBypassed: true,
      createEngines: (policy) => memoryEngines(policy, AsyncCache),
    }),
};

/** While a run is pending, every call gets its promise, whatever the arguments. */
export const PromiseOnce: AsyncDecorator &
  (<This, V>(
    options?: PromiseOnceOptions<This, V, Setting<This>>,
  ) => AsyncDecorator<This, never, V>) = (...input: unknown[]) => decorator(PROMISE_ONCE, input);

/** The function form of `@PromiseOnce`. */
export function promiseOnce<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  options?: NoInfer<PromiseOnceOptions<This, Awaited<R>, Setting<This>>>,
): AsyncFn<This, A, R> {
  return functionForm(PROMISE_ONCE, fn, options);
}
