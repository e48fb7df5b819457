import { createLayer, type Layer } from './layer.js';
import { misuse } from './options.js';
import type { Member } from '../types.js';
import { hasMethod, isClass, isObject } from '../values.js';

/** What a decorator can stand on. */
export type SiteKind = 'class' | 'method' | 'getter' | 'setter' | 'field' | 'parameter';

export const ALL_KINDS: readonly SiteKind[] = [
  'class',
  'method',
  'getter',
  'setter',
  'field',
  'parameter',
];

/** What hooks stand on: every kind of member that runs code. */
export const CALLED_KINDS: readonly SiteKind[] = ['method', 'getter', 'setter'];

/** A member's descriptor. */
export interface Descriptor extends PropertyDescriptor {
  /** Of a field, under Babel's legacy decorators. */
  initializer?: (() => unknown) | null;
  /** Of a field: the getter and setter that keep its value, as those of an `accessor` do. */
  storage?: PropertyDescriptor;
}

/** The place where a decorator was applied. */
export interface Site {
  readonly kind: SiteKind;
  readonly layer: Layer;
  /** The descriptor that holds the member's function. Changing it in place replaces the member. */
  readonly slot: Descriptor;
  /** Runs a task once the class is known, and for a class's own decorator, can be constructed. */
  readonly whenDefined: (task: () => void) => void;
}

/** On the getter of an accessor that stands for a method: the method's own descriptor. */
export const METHOD_SLOT: unique symbol = /* @__PURE__ */ Symbol.for('bedeck.method');

/** The descriptor that an accessor stands for, or else the descriptor itself. */
export function slotOf(descriptor: Descriptor): Descriptor {
  return (descriptor.get as { [METHOD_SLOT]?: Descriptor })?.[METHOD_SLOT] ?? descriptor;
}

/** Whether these are the arguments of a standard decorator. */
export function isStandardCall(input: unknown[]): boolean {
  return hasMethod(input[1], 'addInitializer');
}

/** Whether these are a compiler's arguments, other than those of a legacy decorator of a class. */
export function isMemberCall(input: unknown[]): boolean {
  return (
    isStandardCall(input) ||
    (input.length > 2 && isObject(input[0]) && !isObject(input[1]) && input[1] !== undefined) ||
    typeof input[2] === 'number'
  );
}

/** Whether a decorator that takes no class as an argument was written without parentheses. */
export function isBare(input: unknown[]): boolean {
  return isMemberCall(input) || isClass(input[0]);
}

/** Reads a legacy decorator's arguments, and throws unless it stands on one of the `allowed` kinds. */
export function readSite(name: string, input: unknown[], allowed: readonly SiteKind[]): Site {
  const [target, member, descriptor] = input as [object, Member?, (Descriptor | number)?];
  const given = isObject(descriptor) ? descriptor : {};
  const slot = slotOf(given);
  let kind: SiteKind = 'field';
  if (typeof descriptor === 'number') kind = 'parameter';
  else if (member === undefined) kind = 'class';
  else if (typeof slot.value === 'function') kind = 'method';
  else if (slot === given && (slot.get ?? slot.set)) kind = slot.get ? 'getter' : 'setter';

  const layer = createLayer(name, target, member, kind === 'class' ? target : slot.value);
  if (!allowed.includes(kind)) {
    misuse(layer, `it cannot decorate a ${kind}; put it on a ${allowed.join(' or ')}`);
  }
  return { kind, layer, slot, whenDefined: (task) => task() };
}
