import { createStates, isSingle } from '../owners.js';
import type { Fn } from '../types.js';
import { isPromise, noop } from '../values.js';
import type { Layer } from './layer.js';
import { check, type Rule } from './options.js';

/**
 * A number, or a function of the instance that gives one at its owner's first call. Text that spells
 * a number counts as one, and `undefined` is an error.
 */
export type Setting<This = unknown> =
  number | ((this: This, instance: This) => number | string | undefined);

/** Options, with a number in the place of each setting. */
export type Settled<O> = {
  [Name in keyof O]: Setting extends O[Name] ? Numeric<O[Name]> : O[Name];
};

type Numeric<T> = number | Extract<T, undefined>;

/** The rule for an option that is a number, or a function of the instance that gives one. */
export function setting(rule: Rule): Rule {
  return [rule[0], (value) => typeof value === 'function' || rule[1](value), rule];
}

/** A number in the place of text that spells one, as environment variables give. */
export function numberFrom(value: unknown): unknown {
  const spelled = typeof value === 'string' && value.trim() ? Number(value) : NaN;
  return Number.isNaN(spelled) ? value : spelled;
}

/** The way to an owner's options, with each function of the instance read once, and checked. */
export function settingsFor<O extends object>(
  layer: Layer,
  options: O,
  single = isSingle(layer),
  rules = layer.rules as Record<string, Rule>,
): (self: unknown) => Settled<O> {
  const functions = Object.entries(options).filter(
    ([name, value]) => typeof value === 'function' && rules[name]?.[2],
  );
  if (!functions.length) return () => options as Settled<O>;
  const read = (self: unknown, name: string, fn: Fn): unknown => {
    const value = numberFrom(fn.call(self, self));
    // The error below says more than its rejection would.
    if (isPromise(value)) value.catch(noop);
    check(layer, name, value, rules[name][2]!);
    return value;
  };
  return createStates(single, (self) => {
    const numbers = functions.map(([name, fn]) => [name, read(self, name, fn as Fn)]);
    return { ...options, ...Object.fromEntries(numbers) } as Settled<O>;
  }).of;
}
