import { isSignal } from '../core/call/cancellations.js';
import type { Run } from '../core/call/run.js';
import { singleUseKind } from '../core/call/single-use.js';
import type { SignalArguments } from '../core/decorate/layer.js';
import { PROXIED } from '../core/owners.js';
import { chainOf, isObject, isPlainObject } from '../core/values.js';
import { shapeOf } from '../keys/shapes.js';

/** How deep in plain objects a signal is replaced. */
const MAX_DEPTH = 3;
const OPEN = { writable: true, configurable: true };

/** Gives what to put in a signal's place. For `undefined`, a plain object loses the property. */
type Replace = (signal: AbortSignal) => AbortSignal | undefined;

/** A built-in, a `#private` member, or the helper that a compiler puts in its place for an older target. */
const HIDDEN_STATE = /\[native code\]|\.#|_(class_?)?private_?(field|get|set|add|method)/i;

/** Whether the methods of an object would work on a copy or a proxy of it. */
function canStandIn(object: object): boolean {
  const prototypes = chainOf(object).slice(1, -1);
  return prototypes.every(
    ({ constructor }) =>
      typeof constructor === 'function' &&
      !HIDDEN_STATE.test(Function.prototype.toString.call(constructor)),
  );
}

/** An object with some fields changed. Data is copied. With methods it is proxied, so that their work reaches it. */
function withChanges(value: object, changes: Map<PropertyKey, unknown>): object {
  const fields: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(value);
  const plain = isPlainObject(value);
  // A proxy must not misreport a field that cannot change.
  const isFixed = [...changes.keys()].some((name) => fields[name].writable === false);
  if (!plain && !isFixed && shapeOf(value) !== 'Fields') {
    changes.set(PROXIED, value);
    return new Proxy(value, {
      get: (target, name, self) =>
        changes.has(name) ? changes.get(name) : Reflect.get(target, name, self),
    });
  }
  for (const [name, changed] of changes) {
    // An instance left with no field at all would be compared by identity.
    if (changed === undefined && plain) delete fields[name];
    else fields[name] = { ...OPEN, enumerable: fields[name].enumerable, value: changed };
  }
  return Object.create(Object.getPrototypeOf(value), fields) as object;
}

/** The value with its signals replaced. What holds none is itself. */
function replaceIn(value: unknown, replace: Replace, depth: number): unknown {
  if (typeof value !== 'object' || !value) return value;
  if (isSignal(value)) return replace(value);
  const plain = isPlainObject(value);
  if (plain ? depth >= MAX_DEPTH : depth > 0) return value;

  let changes: Map<PropertyKey, unknown> | undefined;
  for (const name of plain ? Object.keys(value) : ['signal', 'abortSignal']) {
    const given: unknown = Object.hasOwn(value, name) ? Reflect.get(value, name) : undefined;
    const replaced = replaceIn(given, replace, depth + 1);
    if (!Object.is(replaced, given)) (changes ??= new Map()).set(name, replaced);
  }
  // A stream, such as Node's request, knows itself by its identity.
  return changes && canStandIn(value) && !singleUseKind(value)
    ? withChanges(value, changes)
    : value;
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

  /** The other signals of calls. They reach the method as they are, so they stay in keys. */
  private readonly passedOn = new WeakSet<AbortSignal>();

  /** For each copy of an instance that is a key by identity, the caller's own. */
  private readonly originals = new WeakMap<object, object>();

  add(signal: AbortSignal): AbortSignal {
    this.replaceable.add(signal);
    this.passedOn.delete(signal);
    return signal;
  }

  withSignalOf(run: Run, args: unknown[]): unknown[] {
    const replace: Replace = (signal) => {
      if (this.replaceable.has(signal)) return this.add(run.signal);
      this.passedOn.add(signal);
      return signal;
    };
    return args.map((argument) => {
      const replaced = replaceIn(argument, replace, 0);
      if (hasIdentity(argument)) this.originals.set(replaced as object, this.originalOf(argument));
      return replaced;
    });
  }

  withoutSignal(args: unknown[]): unknown[] {
    const strip: Replace = (signal) => (this.passedOn.has(signal) ? signal : undefined);
    const rest = args.map((argument) => {
      if (hasIdentity(argument)) return this.originalOf(argument);
      const stripped = replaceIn(argument, strip, 0);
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
