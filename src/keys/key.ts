import { isSignal, signalIn } from '../core/call/cancellations.js';
import type { Layer } from '../core/decorate/layer.js';
import type { KeyOptions } from '../core/types.js';
import { isPlainObject, isThenable } from '../core/values.js';
import { warn } from '../core/warnings.js';
import { PARTITION } from './marks.js';
import type { Key } from './tokens.js';

/** Picks the arguments that a decorator tells calls apart by, unless it is given `key`. */
export type DefaultKey = (args: unknown[]) => Key;

const NO_KEY: Key = [];

/** The way to a call's key. */
type KeyOf = (self: unknown, args: unknown[]) => Key;

/** Every call has the same key. */
export const ignoreArguments: DefaultKey = () => NO_KEY;

/** The arguments are the key. */
export const allArguments: DefaultKey = (args) => args;

/** The way to a call's key: what the `key` option gives, or else the decorator's default. */
export function keyFor(
  layer: Layer,
  { key }: KeyOptions<unknown, unknown[]>,
  byDefault: DefaultKey,
  argumentsOf = keyArguments,
): KeyOf {
  if (!key) return (_self, args) => byDefault(argumentsOf(layer, args));
  return (self, given) => {
    const args = argumentsOf(layer, given);
    const derived: unknown = Reflect.apply(key, self, args);
    if (isThenable(derived) && !args.includes(derived)) {
      const problem = 'key returned a promise, so no two calls have the same key';
      warn(layer, 'async key', `${problem}; make key synchronous`);
    }
    return [derived];
  };
}

/** The arguments as a key sees them. */
function keyArguments({ signalArguments }: Layer, args: unknown[]): unknown[] {
  return signalArguments ? signalArguments.withoutSignal(args) : args;
}

/** A `Request` always has a signal, which says nothing of whether the method heeds it. */
function passesSignal(argument: unknown): boolean {
  return isSignal(argument) || (isPlainObject(argument) && !!signalIn([argument]));
}

/** Like `keyArguments`, for calls that share a run by less than all their arguments: warns of a signal that the key leaves out. */
export function checkedArguments(layer: Layer, given: unknown[]): unknown[] {
  const args = keyArguments(layer, given);
  if (args.some(passesSignal)) {
    const problem = "one caller's AbortSignal would abort the run for all who share it";
    warn(layer, 'signal', `${problem}; put @Abortable above it`);
  }
  return args;
}

/** A key within a partition. No key of another partition, or of none, is the same. */
export function inPartition(partition: unknown, key: Key): Key {
  return partition === undefined ? key : prefixed(partition, key);
}

/** Apart, so that the common case is small enough for engines to inline. */
function prefixed(partition: unknown, key: Key): Key {
  return [PARTITION, partition, ...key];
}
