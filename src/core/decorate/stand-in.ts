import { copyMetadata } from './mirror.js';
import { shared } from '../shared.js';
import type { AnyClass } from '../types.js';
import { chainOf } from '../values.js';

// A standard decorator of a member is not told its class. It decorates a stand-in instead, whose
// records move to the class as soon as that is seen: by a class decorator, by an initializer, or by
// whoever reads the records.

const symbols = Symbol as unknown as { metadata: symbol };

// Without it, tsc passes no `context.metadata`. The other compilers fall back on this same symbol.
if (!symbols.metadata) Reflect.set(Symbol, 'metadata', Symbol.for('Symbol.metadata'));

const { standIns, waiting } = /* @__PURE__ */ shared('standIns', () => ({
  /** By `context.metadata`, which the decorators of one class have in common. */
  standIns: new WeakMap<object, new () => object>(),
  /** By stand-in or its prototype, until the class is known. */
  waiting: new WeakMap<object, ((target: object) => void)[]>(),
}));

/** The stand-in for the class with this metadata. It extends the stand-in for the class's parent. */
export function standInFor(metadata: object): AnyClass {
  if (!standIns.has(metadata)) {
    const Parent = chainOf(metadata)
      .map((link) => standIns.get(link))
      .find(Boolean);
    const StandIn = class extends (Parent ?? Object) {};
    standIns.set(metadata, StandIn);
    waiting.set(StandIn, []).set(StandIn.prototype, []);
  }
  return standIns.get(metadata)!;
}

/** Whether a target stands for a class, or a prototype, that is not known yet. */
export function isStandIn(target: object): boolean {
  return waiting.has(target);
}

/** Hands over the class or prototype that `target` stands for, or at once `target` if it is real. */
export function whenKnown(target: object, task: (target: object) => void): void {
  const tasks = waiting.get(target);
  if (tasks) tasks.push(task);
  else task(target);
}

function replace(standIn: object, target: object): void {
  const tasks = waiting.get(standIn);
  if (!tasks) return;
  waiting.delete(standIn);
  copyMetadata(standIn, target);
  for (const task of tasks) task(target);
}

/** Puts a class in the place of the stand-in for this metadata, unless one is there already. */
export function replaceStandIn(Class: AnyClass, metadata: object): void {
  const StandIn = standIns.get(metadata);
  if (!StandIn) return;
  replace(StandIn, Class);
  replace(StandIn.prototype, Class.prototype);
}

/** Puts a class that is fully defined, and each of its ancestors, in the place of its stand-in. */
export function replaceStandIns(Class: object): void {
  for (const link of chainOf(Class).reverse()) {
    const metadata = Object.getOwnPropertyDescriptor(link, symbols.metadata)?.value as object;
    replaceStandIn(link as AnyClass, metadata);
  }
}
