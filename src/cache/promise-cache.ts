import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { homeOf, type Layer } from '../core/decorate/layer.js';
import { DURATION, FUNCTION, misuse, TEXT } from '../core/decorate/options.js';
import { isRemote, REMOTE_RULES, type RemoteStore, type StoreOf } from '../core/remote.js';
import type { States } from '../core/states.js';
import type { AsyncDecorator, AsyncDescriptor, AsyncFn, Fn, Member, Task } from '../core/types.js';
import { isObject } from '../core/values.js';
import { ignoreArguments } from '../keys/table.js';
import { AsyncShelf } from './async-shelf.js';
import type { Cache } from './cache.js';
import { keepCaches, keepStoredCaches } from './caches.js';
import { createPolicy } from './policy.js';
import {
  CACHE_RULES,
  type CacheOptions,
  expandShorthand,
  type IMemoStorage,
  type MapLike,
  type Settings,
  STORAGE,
  STORE,
} from './options.js';
import { type RemoteCacheOptions, sharingRemotely } from './remote.js';
import { type FreshnessOptions, sharing } from './share.js';

/** The options of `@PromiseCache`. */
export interface PromiseCacheOptions<This = unknown, A extends unknown[] = never, V = unknown>
  extends CacheOptions<This, A, V>, FreshnessOptions<This, V>, RemoteCacheOptions {
  /** Holds the results: a Map-like store, for this member alone, or a `redisStore`. */
  store?: StoreOf<This, MapLike | RemoteStore>;
}

/** Options, or a shorthand for `ttl`, `key`, `store` or a storage. */
type PromiseCacheArgument<This, A extends unknown[], V> =
  PromiseCacheOptions<This, A, V> | number | Fn<This, A> | MapLike | IMemoStorage<A, unknown>;

interface PromiseCacheSettings extends Settings, FreshnessOptions, RemoteCacheOptions {
  name?: string;
}

const NAMED = 'bedeck:named-caches';

/** The one cache that all members of a class which give this name share. */
function namedCache(layer: Layer, name: string): (self: unknown) => Cache {
  const owner = layer.target && homeOf(layer.target);
  if (!owner || Object.keys(layer.options).length > 1) {
    misuse(layer, 'a name is for methods of a class, and takes no other option');
  }
  const named: Map<string, States<Cache>> = Reflect.getOwnMetadata(NAMED, owner) ?? new Map();
  const known = named.get(name);
  if (known) {
    known.of(undefined).policy.layers.push(layer);
    layer.states = known;
    return known.of;
  }
  const cacheOf = keepCaches(layer, createPolicy(layer, { partsOf: ignoreArguments }), true);
  Reflect.defineMetadata(NAMED, named.set(name, layer.states as States<Cache>), owner);
  return cacheOf;
}

const PROMISE_CACHE: Behaviour<PromiseCacheSettings> = {
  name: 'PromiseCache',
  rules: {
    ...CACHE_RULES,
    store: [STORE[0], (value) => isRemote(value) || STORE[1](value)],
    stale: DURATION,
    staleIfError: DURATION,
    keepIf: FUNCTION,
    onError: FUNCTION,
    ...REMOTE_RULES,
    local: ['an object', isObject],
    storage: STORAGE,
    name: TEXT,
  },
  expand: (input) => (typeof input[0] === 'string' ? { name: input[0] } : expandShorthand(input)),
  build(layer, { name, ttl, store, namespace, lease, local, stale = 0, staleIfError = 0 }, next) {
    if (name) return sharing(layer, namedCache(layer, name), next);
    const grace = Math.max(stale, staleIfError);
    if (grace && ttl === undefined) misuse(layer, 'without a ttl nothing goes stale; add one');
    const policy = createPolicy(layer, { grace });
    return isRemote(store) || (namespace ?? lease ?? local)
      ? sharingRemotely(layer, policy, next)
      : sharing(layer, keepStoredCaches(layer, policy, AsyncShelf), next);
  },
};

const MEMOIZE_ASYNC: Behaviour<PromiseCacheSettings> = { ...PROMISE_CACHE, name: 'MemoizeAsync' };

/** Caches what a method's promise gives. Concurrent calls share a run; a rejection is never kept. */
export function PromiseCache(target: object, member: Member, descriptor: AsyncDescriptor): void;
/**
 * Caches what a method's promise gives. Concurrent calls share a run; a rejection is never kept.
 * Given a name, it ignores arguments and shares one result among the class's methods of that name.
 */
export function PromiseCache<This, A extends unknown[] = never, V = unknown>(
  options?: PromiseCacheArgument<This, A, V> | string,
): AsyncDecorator<This, A, V>;
export function PromiseCache(...input: unknown[]): unknown {
  return decorator(PROMISE_CACHE, input);
}

/** The function form of `@PromiseCache`. */
export function promiseCache<This, A extends unknown[], R>(
  fn: Task<This, A, R>,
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
