import type { Observable } from 'rxjs';
import { shareResults } from '../cache/engine/entrance.js';
import { Entries } from '../cache/engine/entries.js';
import { CACHE_RULES, type CacheOptions } from '../cache/options.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import type { Invoke } from '../core/decorate/layer.js';
import type { Setting } from '../core/decorate/settings.js';
import { createStates, isSingle } from '../core/owners.js';
import type { Decorator, Fn, MemberDecorator, MethodDescriptor } from '../core/types.js';
import { ObservableEngine } from './observable-engine.js';

/** The options of `@ObservableCache`. A `ttl` counts from completion, and may use the last value. */
export type ObservableCacheOptions<
  This = unknown,
  A extends unknown[] = never,
  V = unknown,
  N = number,
> = CacheOptions<This, A, V, N>;

const OBSERVABLE_CACHE: Behaviour<CacheOptions<unknown, unknown[], unknown, Setting>> = {
  name: 'ObservableCache',
  rules: CACHE_RULES,
  expand: ([given]) => (typeof given === 'number' ? { ttl: given } : given),
  build(layer, options, next) {
    const callAgain: Invoke = (self, args) => invoke(self, args, undefined);
    const invoke = shareResults(layer, options, next, {
      clonesItself: true,
      createEngines: (policy) =>
        createStates(
          isSingle(layer),
          () => new ObservableEngine(policy, new Entries(policy), callAgain),
        ),
    });
    return invoke;
  },
};

/** Shares one subscription per key, and replays a completed result. An error is never kept. */
export const ObservableCache: MemberDecorator<
  unknown,
  MethodDescriptor<never, Observable<unknown>>
> &
  (<This, A extends unknown[] = never, V = unknown>(
    options?: ObservableCacheOptions<This, A, V, Setting<This>> | number,
  ) => Decorator<This, A, Observable<V>>) = (...input: unknown[]) =>
  decorator(OBSERVABLE_CACHE, input);

/** The function form of `@ObservableCache`. */
export function observableCache<This, A extends unknown[], V>(
  fn: Fn<This, A, Observable<V>>,
  options?: NoInfer<ObservableCacheOptions<This, A, V, Setting<This>>> | number,
): Fn<This, A, Observable<V>> {
  return functionForm(OBSERVABLE_CACHE, fn, options);
}
