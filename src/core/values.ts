import type { Subscribable } from './types.js';

/** Does nothing. */
export function noop(): void {}

/** Whether a value can be a `WeakMap` key and carry properties. */
export function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : typeof value === 'function';
}

/** The built-in kind of a value, such as `'Date'`. Unlike `instanceof`, it holds across realms. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** A property that a user's value may lack. Some throw on names that they do not know. */
export function propertyOf(value: unknown, name: PropertyKey): unknown {
  try {
    return (value as Record<PropertyKey, unknown> | undefined)?.[name];
  } catch {
    return undefined;
  }
}

/** Whether a value has a method of that name. */
export function hasMethod(value: unknown, name: PropertyKey): boolean {
  return typeof propertyOf(value, name) === 'function';
}

/** Whether `await` would call the value's `then`. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof (value as PromiseLike<unknown>).then === 'function';
}

/** Whether a value is a real promise, of any realm or of zone.js, which `then` does not start. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return isThenable(value) && (value instanceof Promise || tagOf(value) === 'Promise');
}

/** Whether a value is an Observable. */
export function isObservable(value: unknown): value is Subscribable {
  return !isThenable(value) && hasMethod(value, 'subscribe') && hasMethod(value, 'pipe');
}

/** Whether a value is an object literal, of any realm, or has no prototype. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || !value) return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  return !prototype || !Object.getPrototypeOf(prototype);
}

/** Whether a value is written as a `class`, or extends one that is. */
export function isClass(value: unknown): boolean {
  if (typeof value !== 'function') return false;
  const source = Function.prototype.toString.call(value);
  return /^class\b/.test(source) || isClass(Object.getPrototypeOf(value));
}

/** A value as an error message shows it. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  return isObject(value) ? `[${tagOf(value)}]` : String(value);
}

/** An object and its prototypes, nearest first. */
export function chainOf(object: object): object[] {
  const chain: object[] = [];
  for (let link: object | null = object; link; link = Object.getPrototypeOf(link)) chain.push(link);
  return chain;
}
