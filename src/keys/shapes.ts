import { check, CLASS, FUNCTION } from '../core/decorate/options.js';
import { shared } from '../core/shared.js';
import type { AnyClass } from '../core/types.js';
import { chainOf, tagOf } from '../core/values.js';
import { type ValueOf, valueReaderOf } from './value-objects.js';

type ToKey = (value: object) => unknown;

/** How objects of one prototype are compared: as a built-in kind, by fields, by `toKey` or by value. */
export type Shape =
  | 'Object'
  | 'Fields'
  | 'Identity'
  | 'Array'
  | 'Map'
  | 'Set'
  | 'Date'
  | 'RegExp'
  | 'URL'
  | 'URLSearchParams'
  | 'ArrayBuffer'
  | 'SharedArrayBuffer'
  | 'View'
  | ToKey
  | { readonly read: ValueOf };

const BUILT_IN = /^(Array|Map|Set|Date|RegExp|URL(SearchParams)?|(Shared)?ArrayBuffer)$/;

const registry = /* @__PURE__ */ shared('keys', () => ({
  toKey: new WeakMap<object, ToKey>(),
  /** Replaced by each `keyBy`, of whichever copy of bedeck. */
  known: new WeakMap<object, unknown>(),
}));

/** The shapes found since the registry last changed. */
let found = { since: {}, shapes: new WeakMap<object, Shape>() };

/** Makes instances of a class, and of its subclasses, count as keys by what `toKey` returns. */
export function keyBy<T>(Class: AnyClass<T>, toKey: (value: T) => unknown): void {
  const site = { label: 'keyBy' };
  check(site, 'the first argument', Class, CLASS);
  check(site, 'toKey', toKey, FUNCTION);
  registry.toKey.set(Class.prototype as object, toKey as ToKey);
  registry.known = new WeakMap();
}

function classify(value: object, prototype: object): Shape {
  const chain = chainOf(prototype);
  const registered = chain.map((link) => registry.toKey.get(link)).find(Boolean);
  if (registered) return registered;
  if (ArrayBuffer.isView(value)) return 'View';

  // Judged by form and not by `instanceof`, so that values from another realm are recognised.
  const base = chain.find((link) => Reflect.ownKeys(link).some((key) => key !== 'constructor'));
  if (!base || Object.hasOwn(base, 'isPrototypeOf')) {
    return base === prototype || !Object.hasOwn(prototype, 'constructor') ? 'Object' : 'Fields';
  }
  const read = valueReaderOf(value, base);
  if (read && base === prototype) return { read };
  // A subclass counts by its own class, and may have added fields.
  if (read) return (instance) => [read(instance as never), { ...instance }];
  const tag = tagOf(value);
  // Fake timers make dates through an empty subclass. Any other subclass may hide state.
  const plain = base === prototype || tag === 'Date';
  return plain && base.constructor?.name === tag && BUILT_IN.test(tag)
    ? (tag as Shape)
    : 'Identity';
}

/** How an object is compared. */
export function shapeOf(
  value: object,
  prototype: object | null = Object.getPrototypeOf(value),
): Shape {
  if (prototype === Object.prototype || prototype === null) return 'Object';
  if (found.since !== registry.known) found = { since: registry.known, shapes: new WeakMap() };
  let shape = found.shapes.get(prototype);
  if (!shape) found.shapes.set(prototype, (shape = classify(value, prototype)));
  return shape;
}
