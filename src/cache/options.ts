import {
  COUNT,
  DURATION,
  FUNCTION,
  type Rule,
  type Rules,
  SCOPE,
} from '../core/decorate/options.js';
import type { StoreOf } from '../core/remote.js';
import type { Fn, KeyOptions } from '../core/types.js';
import { hasMethod } from '../core/values.js';

/** Anything like a `Map`: an lru-cache, say. For `@PromiseCache` its methods may be async. */
export interface MapLike {
  get(key: never): unknown;
  set(key: never, value: never): unknown;
  delete(key: never): unknown;
  /** Without it, a stored `undefined` or `null` is a miss. */
  has?(key: never): unknown;
  /** Without it, `clear()` deletes only the keys that this process has used. */
  clear?(): unknown;
}

/** A storage that is given the argument list, and decides by itself which calls are the same. */
export interface IMemoStorage<A extends unknown[] = unknown[], R = unknown> {
  has(args: A): boolean | PromiseLike<boolean>;
  get(args: A): R | undefined | PromiseLike<R | undefined>;
  set(args: A, result: R): unknown;
  /** Needed for `invalidate()`. */
  delete?(args: A): unknown;
  /** Needed for `clear()`. */
  clear?(): unknown;
}

/** Names under which results can be invalidated: fixed, or derived from the arguments. */
export type Tags<This = unknown, A extends unknown[] = never> =
  readonly string[] | Fn<This, A, readonly string[]>;

/** How long to keep a result, in milliseconds: fixed, or derived from the result. */
export type Ttl<This = unknown, V = unknown> =
  | number
  // A method's parameter is bivariant, so it may be annotated where the result cannot be inferred.
  | { ttl(this: This, result: V): number }['ttl'];

/** What every cache takes. */
export interface CacheOptions<
  This = unknown,
  A extends unknown[] = never,
  V = unknown,
> extends KeyOptions<This, A> {
  /** How long a result is kept. Default: for ever. `0` keeps nothing. */
  ttl?: Ttl<This, V>;
  /** How many results each owner keeps; the least recently used go first. Default 10,000. */
  max?: number;
  /** Tags for `invalidateTags` and `@Invalidates`. */
  tags?: Tags<This, A>;
}

/** The options as the implementation sees them. */
export interface Settings extends CacheOptions<unknown, unknown[]> {
  store?: StoreOf<unknown, MapLike>;
  storage?: IMemoStorage;
}

export const TAGS: Rule = [
  'an array of strings, or a function that returns one',
  (value) => typeof value === 'function' || isTagList(value),
];

export const TTL: Rule = [
  `${DURATION[0]}, or a function of the result`,
  (value) => typeof value === 'function' || DURATION[1](value),
];

export const CACHE_RULES: Rules<CacheOptions> = {
  ttl: TTL,
  max: COUNT,
  key: FUNCTION,
  scope: SCOPE,
  tags: TAGS,
};

export const STORE: Rule = [
  'Map-like (get, set and delete), or a function that returns such a store',
  (value) => typeof value === 'function' || isMapLike(value),
];

export const STORAGE: Rule = [
  'an IMemoStorage (has, get and set)',
  (value) => ['has', 'get', 'set'].every((name) => hasMethod(value, name)),
];

export function isTagList(value: unknown): value is readonly string[] {
  return Array.isArray(value) && value.every((tag) => typeof tag === 'string');
}

export function isMapLike(value: unknown): value is MapLike {
  return ['get', 'set', 'delete'].every((name) => hasMethod(value, name));
}

/** Reads the shorthands `(ttl)`, `(key)`, `(map)` and `(storage)`. */
export function expandShorthand([given]: unknown[]): unknown {
  if (typeof given === 'number') return { ttl: given };
  if (typeof given === 'function') return { key: given };
  if (!hasMethod(given, 'get')) return given;
  return hasMethod(given, Symbol.iterator) ? { store: given } : { storage: given };
}
