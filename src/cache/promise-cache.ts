import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { DURATION, FUNCTION, PERIOD, TEXT } from '../core/decorate/options.js';
import { type Setting, setting } from '../core/decorate/settings.js';
import { isRemote, type RemoteStore, type StoreOf } from '../core/remote.js';
import type { AsyncDecorator, AsyncFn, Fn, Task } from '../core/types.js';
import { isObject } from '../core/values.js';
import { AsyncCache } from './engine/async-cache.js';
import type { AllCacheOptions } from './engine/create-policy.js';
import { shareResults } from './engine/entrance.js';
import { shareByName } from './named-cache.js';
import {
  CACHE_RULES,
  type CacheOptions,
  type FreshnessOptions,
  type RemoteCacheOptions,
} from './options.js';
import { AsyncStore } from './stores/async-store.js';
import { remoteEngines, wantsRemote } from './stores/remote-engines.js';
import {
  expandShorthand,
  type IMemoStorage,
  type MapLike,
  STORAGE,
  STORE,
} from './stores/store-options.js';
import { storedEngines } from './stores/stored-engines.js';

/** The options of `@PromiseCache`. */
export interface PromiseCacheOptions<
  This = unknown,
  A extends unknown[] = never,
  V = unknown,
  N = number,
>
  extends CacheOptions<This, A, V, N>, FreshnessOptions<This, V, N>, RemoteCacheOptions<N> {
  /** Holds the results: a Map-like store, for this member alone, or a `redisStore`. */
  store?: StoreOf<This, MapLike | RemoteStore>;
  /** Holds the results in place of a `store`, and decides by itself which calls are the same. */
  storage?: IMemoStorage<A, unknown>;
  /** Shares one result among the class's methods that give this name, whatever their arguments. */
  name?: string;
}

/** Options, or a shorthand for `ttl`, `key`, `store` or a storage. */
type PromiseCacheArgument<This, A extends unknown[], V> =
  | PromiseCacheOptions<This, A, V, Setting<This>>
  | number
  | Fn<This, A>
  | MapLike
  | IMemoStorage<A, unknown>;

const PROMISE_CACHE: Behaviour<AllCacheOptions & { name?: string }> = {
  name: 'PromiseCache',
  rules: {
    ...CACHE_RULES,
    store: [STORE[0], (value) => isRemote(value) || STORE[1](value)],
    stale: setting(DURATION),
    staleIfError: setting(DURATION),
    keepIf: FUNCTION,
    onError: FUNCTION,
    namespace: TEXT,
    lease: setting(PERIOD),
    local: ['an object', isObject],
    version: [
      'a number, or up to 200 characters',
      (value) => Number.isFinite(value) || (TEXT[1](value) && (value as string).length <= 200),
    ],
    maxWait: setting(DURATION),
    storage: STORAGE,
    name: TEXT,
  },
  expand: (input) => (typeof input[0] === 'string' ? { name: input[0] } : expandShorthand(input)),
  build(layer, options, next) {
    if (options.name) return shareByName(layer, options, options.name, next);
    return shareResults(layer, options, next, {
      awaits: true,
      createEngines: (policy) =>
        wantsRemote(options)
          ? remoteEngines(policy, options)
          : storedEngines(policy, options, AsyncCache, AsyncStore),
    });
  },
};

const MEMOIZE_ASYNC: typeof PROMISE_CACHE = { ...PROMISE_CACHE, name: 'MemoizeAsync' };

/**
 * Caches what a method's promise gives. Concurrent calls share a run; a rejection is never kept.
 * Given a name, it ignores arguments and shares one result among the class's methods of that name.
 */
export const PromiseCache: AsyncDecorator &
  (<This, A extends unknown[] = never, V = unknown>(
    options?: PromiseCacheArgument<This, A, V> | string,
  ) => AsyncDecorator<This, A, V>) = (...input: unknown[]) => decorator(PROMISE_CACHE, input);

/** The function form of `@PromiseCache`. */
export function promiseCache<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  options?: NoInfer<PromiseCacheArgument<This, A, Awaited<R>>>,
): AsyncFn<This, A, R> {
  return functionForm(PROMISE_CACHE, fn, options);
}

/** `@PromiseCache` under another name. */
export const MemoizeAsync: typeof PromiseCache = (...input: unknown[]) =>
  decorator(MEMOIZE_ASYNC, input);

/** The function form of `@MemoizeAsync`. */
export const memoizeAsync: typeof promiseCache = (fn, options) =>
  functionForm(MEMOIZE_ASYNC, fn, options);
