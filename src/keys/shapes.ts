import { check, CLASS, FUNCTION } from '../core/decorate/options.js';
import { shared } from '../core/shared.js';
import type { Class } from '../core/types.js';
import { chainOf, tagOf } from '../core/values.js';

/** How objects of one prototype are compared: as a built-in kind, by fields, or by a function. */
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
  | ((value: object) => unknown);

const BUILT_IN = /^(Array|Map|Set|Date|RegExp|URL(SearchParams)?|(Shared)?ArrayBuffer)$/;

const registry = /* @__PURE__ */ shared('keys', () => ({
  toKey: new WeakMap<object, Shape>(),
  known: new WeakMap<object, Shape>(),
}));

/** Makes instances of a class, and of its subclasses, count as keys by what `toKey` returns. */
export function keyBy<T>(Class: { prototype: T } & Class<T>, toKey: (value: T) => unknown): void {
  const site = { label: 'keyBy' };
  check(site, 'the first argument', Class, CLASS);
  check(site, 'toKey', toKey, FUNCTION);
  registry.toKey.set(Class.prototype as object, toKey as Shape);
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
  const tag = tagOf(value);
  // Fake timers make dates through an empty subclass. Any other subclass may hide state.
  const plain = base === prototype || tag === 'Date';
  return plain && base.constructor?.name === tag && BUILT_IN.test(tag)
    ? (tag as Shape)
    : 'Identity';
}

/** How an object is compared. */
export function shapeOf(value: object): Shape {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype || prototype === null) return 'Object';
  let shape = registry.known.get(prototype);
  if (!shape) registry.known.set(prototype, (shape = classify(value, prototype)));
  return shape;
}
