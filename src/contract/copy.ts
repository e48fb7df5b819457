import type { AnyFunction } from '../core/types.js';
import { shapeOf } from '../keys/shapes.js';

/** A value of which nothing can be changed. */
export type DeepReadonly<T> = T extends AnyFunction | Date | RegExp
  ? T
  : T extends ReadonlyMap<infer K, infer V>
    ? ReadonlyMap<K, DeepReadonly<V>>
    : T extends ReadonlySet<infer V>
      ? ReadonlySet<DeepReadonly<V>>
      : { readonly [K in keyof T]: DeepReadonly<T[K]> };

/**
 * Copies plain data deeply, and hands each copy to `finish`. Instances of classes, such as a logger
 * or a client, are the caller's to keep, and are passed on as they are.
 */
export function copyData<T>(root: T, finish?: (copy: object) => void): T {
  const copies = new Map<object, object>();
  const copyOf = (value: unknown): unknown => {
    if (typeof value !== 'object' || !value) return value;
    if (!copies.has(value)) {
      const shape = shapeOf(value);
      if (shape === 'Date') return new Date(value as Date);
      if (shape === 'Object') copies.set(value, Object.create(Object.getPrototypeOf(value)));
      else if (shape === 'Array') copies.set(value, []);
      else if (shape === 'Map') copies.set(value, new Map());
      else if (shape === 'Set') copies.set(value, new Set());
    }
    return copies.get(value) ?? value;
  };
  const result = copyOf(root);
  // Entries added to a map are visited by the loop over it, so there is no recursion to overflow.
  for (const [original, copy] of copies) {
    if (copy instanceof Map)
      (original as typeof copy).forEach((item, key) => copy.set(key, copyOf(item)));
    if (copy instanceof Set) (original as typeof copy).forEach((item) => copy.add(copyOf(item)));
    const fields: Record<PropertyKey, unknown> = { ...original };
    for (const key of Reflect.ownKeys(fields)) {
      const value = copyOf(fields[key]);
      Object.defineProperty(copy, key, {
        value,
        enumerable: true,
        writable: true,
        configurable: true,
      });
    }
    finish?.(copy);
  }
  return result as T;
}
