import { BOOLEAN, FUNCTION, type Rules } from '../core/decorate/options.js';

/** Told of a change. `path` leads from the observed value to what changed; `''` is the value itself. */
export type ChangeListener<This = unknown, Result = unknown> = {
  // A method's parameters are bivariant, so a listener may declare the types that it expects.
  listen(this: This, path: string | (string | symbol)[], value: unknown, previous: unknown): Result;
}['listen'];

/** The options of on-change. */
export interface ObserveOptions {
  /** Ignores changes below the value's own properties. Default `false`. */
  isShallow?: boolean;
  /** Says that an assignment changes nothing. Default `Object.is`. */
  equals?(a: unknown, b: unknown): boolean;
  ignoreSymbols?: boolean;
  ignoreKeys?: readonly (string | symbol)[];
  ignoreUnderscores?: boolean;
  /** Ignores parts that were taken out of the value. Default `false`. */
  ignoreDetached?: boolean;
  /** Gives the path as an array of keys. Default `false`. */
  pathAsArray?: boolean;
  /** Reports each change within these methods, or all, instead of one for the call. */
  details?: boolean | readonly string[];
  /** Asked before each change, which is made only if this returns `true`. */
  onValidate?: ChangeListener<unknown, boolean>;
}

export const OBSERVE_RULES: Rules<ObserveOptions> = {
  isShallow: BOOLEAN,
  equals: FUNCTION,
  ignoreSymbols: BOOLEAN,
  ignoreKeys: ['an array', Array.isArray],
  ignoreUnderscores: BOOLEAN,
  ignoreDetached: BOOLEAN,
  pathAsArray: BOOLEAN,
  details: ['true, false or an array', (value) => BOOLEAN[1](value) || Array.isArray(value)],
  onValidate: FUNCTION,
};

/** Whether the options leave out a property, and all beneath it. */
export function isIgnored(key: unknown, options: ObserveOptions): boolean {
  if (options.ignoreSymbols && typeof key === 'symbol') return true;
  if (options.ignoreUnderscores && typeof key === 'string' && key.startsWith('_')) return true;
  return !!options.ignoreKeys?.includes(key as string);
}
