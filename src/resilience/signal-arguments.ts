import { isSignal } from '../core/call/cancellations.js';
import type { Run } from '../core/call/run.js';
import type { SignalArguments } from '../core/decorate/layer.js';
import { isObject, isPlainObject } from '../core/values.js';
import { shapeOf } from '../keys/shapes.js';

/** How deep in plain objects a signal is replaced. */
const MAX_DEPTH = 3;
const OPEN = { writable: true, configurable: true };

/** Gives what to put in a signal's place. For `undefined`, a plain object loses the property. */
type Replace = (signal: AbortSignal) => AbortSignal | undefined;

/** A `#private` member, or the helper that a compiler puts in its place for an older target. */
const PRIVATE = /\.#|_(class_?)?private_?(field|get|set|add|method)/i;

/** A copy would lack an instance's `#private` members. */
function canCopy(object: object): boolean {
  const Class: unknown = object.constructor;
  return (
    isPlainObject(object) ||
    (typeof Class === 'function' &&
      !PRIVATE.test(Function.prototype.toString.call(Class)) &&
      canCopy(Object.getPrototypeOf(object) as object))
  );
}

/** The value with its signals replaced. What holds one is copied, and what holds none is itself. */
function replaceIn(value: unknown, replace: Replace, depth: number): unknown {
  if (typeof value !== 'object' || !value) return value;
  if (isSignal(value)) return replace(value);
  const plain = isPlainObject(value);
  if (plain ? depth >= MAX_DEPTH : depth > 0) return value;

  let copy: PropertyDescriptorMap | undefined;
  for (const name of plain ? Object.keys(value) : ['signal', 'abortSignal']) {
    const field = Object.getOwnPropertyDescriptor(value, name);
    const given: unknown = field && Reflect.get(value, name);
    const replaced = replaceIn(given, replace, depth + 1);
    if (Object.is(replaced, given)) continue;
    copy ??= Object.getOwnPropertyDescriptors(value);
    // An instance left with no field at all would be compared by identity.
    if (replaced === undefined && plain) delete copy[name];
    else copy[name] = { ...OPEN, enumerable: field!.enumerable, value: replaced };
  }
  return copy && canCopy(value) ? Object.create(Object.getPrototypeOf(value), copy) : value;
}

/** Whether an argument is `{ signal: undefined }`, as code that passes a signal on writes. */
function hasEmptySignal(value: unknown): value is Record<string, unknown> {
  return isPlainObject(value) && 'signal' in value && value.signal == null;
}

function hasIdentity(value: unknown): value is object {
  return isObject(value) && !isSignal(value) && shapeOf(value) === 'Identity';
}

/** What one `@Abortable` does to the arguments of the layers beneath it. */
export class CallerSignals implements SignalArguments {
  /** The signals that stand for the caller's: its own, and those of the runs that took its place. */
  private readonly replaceable = new WeakSet<AbortSignal>();

  /** For each copy of an instance that is a key by identity, the caller's own. */
  private readonly originals = new WeakMap<object, object>();

  add(signal: AbortSignal): AbortSignal {
    this.replaceable.add(signal);
    return signal;
  }

  withSignalOf(run: Run, args: unknown[]): unknown[] {
    const replace: Replace = (signal) =>
      this.replaceable.has(signal) ? this.add(run.signal) : signal;
    return args.map((argument) => {
      const replaced = replaceIn(argument, replace, 0);
      if (hasIdentity(argument)) this.originals.set(replaced as object, this.originalOf(argument));
      return replaced;
    });
  }

  withoutSignal(args: unknown[]): unknown[] {
    const rest = args.map((argument) => {
      if (hasIdentity(argument)) return this.originalOf(argument);
      const stripped = replaceIn(argument, () => undefined, 0);
      if (!hasEmptySignal(stripped)) return stripped;
      const copy = { ...stripped };
      delete copy.signal;
      return copy;
    });
    while (rest.length && rest.at(-1) === undefined) rest.pop();
    return rest;
  }

  private originalOf(instance: object): object {
    return this.originals.get(instance) ?? instance;
  }
}
