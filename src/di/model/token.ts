import { check, type Rule, TEXT } from '../../core/decorate/options.js';
import type { AnyClass } from '../../core/types.js';
import { isObject, show, tagOf } from '../../core/values.js';

/** A token made by `token<T>()`. */
export interface TypedToken<T> {
  readonly description: string;
  /** Never set: it only carries the type. */
  readonly type?: T;
}

/** What a dependency is known by, an enum's member too. A class or a `token<T>()` gives its type. */
export type Token<T = unknown> = string | number | symbol | AnyClass<T> | TypedToken<T>;

export const TOKEN: Rule = [
  'a string, a number, a symbol, a class or a token() (an import cycle can leave one undefined)',
  (value) =>
    typeof value === 'string' ||
    Number.isFinite(value) ||
    typeof value === 'symbol' ||
    typeof value === 'function' ||
    tagOf(value) === 'Token',
];

/** A unique token for a dependency of type `T`. */
export function token<T>(description: string): TypedToken<T> {
  check({ label: 'token' }, 'the description', description, TEXT);
  return Object.freeze({ description, [Symbol.toStringTag]: 'Token' });
}

/** A token as errors and graphs show it. */
export function nameOf(token: Token): string {
  if (typeof token === 'function') return (token as AnyClass).name || '(anonymous class)';
  return isObject(token) ? (token as TypedToken<unknown>).description : show(token);
}
