import type { Rule } from '../../core/decorate/options.js';
import { chainOf, hasMethod, noop } from '../../core/values.js';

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

export const STORE: Rule = [
  'Map-like (get, set and delete), or a function that returns such a store',
  (value) => typeof value === 'function' || isMapLike(value),
];

export const STORAGE: Rule = [
  'an IMemoStorage (has, get and set)',
  (value) => ['has', 'get', 'set'].every((name) => hasMethod(value, name)),
];

export function isMapLike(value: unknown): value is MapLike {
  return ['get', 'set', 'delete'].every((name) => hasMethod(value, name));
}

/** Reads the shorthands `(ttl)`, `(key)`, `(map)` and `(storage)`. */
export function expandShorthand([given]: unknown[]): unknown {
  if (typeof given === 'number') return { ttl: given };
  if (typeof given === 'function') return { key: given };
  if (!hasMethod(given, 'get')) return given;
  return hasMethod(given, Symbol.iterator) && !takesArguments(given as MapLike)
    ? { store: given }
    : { storage: given };
}

/**
 * Whether a collection is a storage all the same: it has redefined `has`, to read its key as a list. One
 * that turns the whole key into text works as a store.
 */
function takesArguments(store: MapLike): boolean {
  if (chainOf(store).filter((link) => Object.hasOwn(link, 'has')).length < 2) return false;
  const read: PropertyKey[] = [];
  const probe = new Proxy([''], {
    get: (list, name) => (read.push(name), Reflect.get(list, name)),
  });
  try {
    Promise.resolve(store.has!(probe as never)).catch(noop);
  } catch {
    // It may need other arguments, but has shown by now how it reads them.
  }
  const asText = read[0] === Symbol.toPrimitive || read[0] === 'toJSON' || read[0] === 'toString';
  return !asText && read.some((name) => typeof name === 'string' && /^\d+$/.test(name));
}
