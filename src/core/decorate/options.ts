import type { Layer } from './layer.js';
import { show, tagOf } from '../values.js';

/**
 * What an option must be: in words, for the error, and as a test. If it may be a function of the
 * instance, `result` is the rule for what that returns.
 */
export type Rule = readonly [wanted: string, test: (value: unknown) => boolean, result?: Rule];

/** A rule for every option. */
export type Rules<O> = { readonly [Name in keyof O]-?: Rule };

export const FUNCTION: Rule = ['a function', (value) => typeof value === 'function'];
export const CLASS: Rule = ['a class', (value) => typeof value === 'function' && !!value.prototype];
export const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean'];
export const TEXT: Rule = ['a non-empty string', (value) => typeof value === 'string' && !!value];
export const DURATION: Rule = [
  'milliseconds, 0 or more',
  (value) => typeof value === 'number' && value >= 0,
];
export const PERIOD: Rule = [
  'milliseconds, more than 0',
  (value) => Number.isFinite(value) && (value as number) > 0,
];
export const COUNT: Rule = [
  'a whole number, 1 or more',
  (value) => typeof value === 'number' && value >= 1 && value === Math.floor(value),
];
export const WHOLE: Rule = ['a whole number, 0 or more', (value) => value === 0 || COUNT[1](value)];
export const SCOPE: Rule = [
  "'instance' or 'class'",
  (value) => value === 'instance' || value === 'class',
];

/** A rule that allows only these values. */
export function oneOf(...values: string[]): Rule {
  return [`one of ${values.map(show).join(', ')}`, (value) => values.includes(value as string)];
}

/** Throws the error for a decorator that is used wrongly. */
export function misuse({ label }: Pick<Layer, 'label'>, problem: string, Type = TypeError): never {
  throw new Type(`${label}: ${problem}.`);
}

/** Throws unless the value follows the rule: a `RangeError` if only its size is wrong. */
export function check(
  site: Pick<Layer, 'label'>,
  name: string,
  value: unknown,
  [wanted, test]: Rule,
): void {
  if (test(value)) return;
  const Type = typeof value === 'number' && (test(1) || test(0)) ? RangeError : TypeError;
  misuse(site, `${name} must be ${wanted}, not ${show(value)}`, Type);
}

/** A checked copy of an options object. An option set to `undefined` counts as left out. */
export function checkOptions<O>(site: Pick<Layer, 'label'>, given: unknown, rules: Rules<O>): O {
  if (given !== undefined && tagOf(given) !== 'Object') {
    misuse(site, `options must be an object, not ${show(given)}`);
  }
  const options: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given ?? {})) {
    if (!Object.hasOwn(rules, name)) {
      misuse(site, `unknown option "${name}"; it takes ${Object.keys(rules).join(', ') || 'none'}`);
    }
    if (value !== undefined) check(site, name, (options[name] = value), rules[name as keyof O]);
  }
  return options as O;
}
