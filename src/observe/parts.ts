import onChange from 'on-change';
import type { Fn } from '../core/types.js';
import { tagOf } from '../core/values.js';

/** The keys that lead from an observed value to a part of it. */
export type Path = unknown[];

/** A proxy would break the methods of other built-ins, such as a promise or a URL. */
export function isTrackable(value: unknown): value is object {
  return /^(Object|Array|Map|Set|Date)$/.test(tagOf(value)) || ArrayBuffer.isView(value);
}

/** What is behind all of on-change's proxies. */
export function unwrap(value: unknown): unknown {
  const target = isTrackable(value) ? onChange.target(value as Record<string, unknown>) : value;
  return Object.is(target, value) ? value : unwrap(target);
}

export function isProxy(value: unknown): boolean {
  return !Object.is(unwrap(value), value);
}

/** Whether a value is an object that may be observed, and no proxy of one. */
export function isPart(value: unknown): value is object {
  return typeof value === 'object' && isTrackable(value) && !isProxy(value);
}

function propertiesOf(part: object): [PropertyKey, unknown][] {
  if (ArrayBuffer.isView(part)) return [];
  // Read from descriptors, so that no getter runs.
  return Reflect.ownKeys(part).map((key) => [
    key,
    Object.getOwnPropertyDescriptor(part, key)?.value,
  ]);
}

/** What a part holds, under the keys that on-change puts in a path. */
export function entriesOf(part: object): Iterable<[unknown, unknown]> {
  const isCollection = part instanceof Map || part instanceof Set;
  return isCollection ? part.entries() : propertiesOf(part);
}

/** What is at a path now. */
export function partAt(root: unknown, path: Path): unknown {
  return path.reduce((part, key) => {
    if (!isPart(part)) return undefined;
    if (part instanceof Set) return part.has(key) ? key : undefined;
    return part instanceof Map ? part.get(key) : Reflect.get(part, key as PropertyKey);
  }, root);
}

/** Lets a list or a set be searched for an item by any field's proxy of it, not only by its own. */
function acceptProxies(collection: unknown[] | Set<unknown>): void {
  const isList = Array.isArray(collection);
  for (const name of isList ? ['includes', 'indexOf', 'lastIndexOf'] : ['has', 'add', 'delete']) {
    if (Object.hasOwn(collection, name)) continue;
    const method = Reflect.get(collection, name) as Fn;
    const value = (...args: unknown[]): unknown => method.apply(collection, args.map(unwrap));
    // on-change goes by a method's name: it must see a set change, and not search a list itself.
    if (!isList) Object.defineProperty(value, 'name', { value: name });
    Reflect.defineProperty(collection, name, { value, writable: true, configurable: true });
  }
}

/**
 * Puts real objects in place of the proxies in a part, which `{ ...state }` or a `push` from another
 * field brought in. Behind two proxies a date throws, and changes are reported under wrong paths.
 */
export function unwrapEntries(part: object): void {
  const proxies = [...entriesOf(part)].filter(([, value]) => isProxy(value));
  if (!proxies.length) return;
  if (part instanceof Set) {
    const items = [...part];
    part.clear();
    for (const item of items) part.add(unwrap(item));
  } else {
    for (const [key, value] of proxies) {
      if (part instanceof Map) part.set(key, unwrap(value));
      else Reflect.set(part, key as PropertyKey, unwrap(value));
    }
  }
  if (Array.isArray(part) || part instanceof Set) acceptProxies(part);
}
