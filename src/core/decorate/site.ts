import { createLayer, type Layer } from './layer.js';
import { misuse } from './options.js';
import type { Member } from '../types.js';
import { isClass, isObject } from '../values.js';

/** What a legacy decorator can stand on. */
export type SiteKind = 'class' | 'method' | 'getter' | 'setter' | 'field' | 'parameter';

export const ALL_KINDS: readonly SiteKind[] = [
  'class',
  'method',
  'getter',
  'setter',
  'field',
  'parameter',
];

/** A member's descriptor. Babel adds a field's initializer. */
export interface Descriptor extends PropertyDescriptor {
  initializer?: (() => unknown) | null;
}

/** The place where a decorator was applied. */
export interface Site {
  readonly kind: SiteKind;
  readonly layer: Layer;
  /** The descriptor that holds the member's function. Changing it in place replaces the member. */
  readonly slot: Descriptor;
}

/** On the getter of an accessor that stands for a method: the method's own descriptor. */
export const METHOD_SLOT: unique symbol = /* @__PURE__ */ Symbol.for('bedeck.method');

function isStandardContext(value: unknown): value is { name: unknown } {
  return !!(value as { addInitializer?: unknown } | undefined)?.addInitializer;
}

/** Whether these are the arguments that a compiler passes to a member's decorator. */
export function isMemberCall(input: unknown[]): boolean {
  return (
    isStandardContext(input[1]) ||
    (input.length > 2 && isObject(input[0]) && !isObject(input[1]) && input[1] !== undefined) ||
    typeof input[2] === 'number'
  );
}

/** Whether a decorator that takes no class as an argument was written without parentheses. */
export function isBare(input: unknown[]): boolean {
  return isMemberCall(input) || isClass(input[0]);
}

/** Reads a decorator's arguments, and throws unless it stands on one of the `allowed` kinds. */
export function readSite(name: string, input: unknown[], allowed: readonly SiteKind[]): Site {
  const [target, member, descriptor] = input as [object, Member?, (Descriptor | number)?];
  if (isStandardContext(input[1])) {
    misuse(
      { label: `@${name} on ${String(input[1].name)}` },
      'standard decorators are on; set "experimentalDecorators", or Babel\'s version "legacy"',
    );
  }
  const given = isObject(descriptor) ? descriptor : {};
  const slot = (given.get as { [METHOD_SLOT]?: Descriptor })?.[METHOD_SLOT] ?? given;
  let kind: SiteKind = 'field';
  if (typeof descriptor === 'number') kind = 'parameter';
  else if (member === undefined) kind = 'class';
  else if (typeof slot.value === 'function') kind = 'method';
  else if (slot === given && (slot.get ?? slot.set)) kind = slot.get ? 'getter' : 'setter';

  const layer = createLayer(name, target, member, kind === 'class' ? target : slot.value);
  if (!allowed.includes(kind)) {
    misuse(layer, `it cannot decorate a ${kind}; put it on a ${allowed.join(' or ')}`);
  }
  return { kind, layer, slot };
}
