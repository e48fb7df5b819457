import {
  classOf,
  isPrototype,
  type Layer,
  layerOn,
  membersOf,
  stackOf,
} from '../core/decorate/layer.js';
import { check } from '../core/decorate/options.js';
import type { AnyClass, AnyFunction, Member } from '../core/types.js';
import { chainOf, isClass, isObject, show } from '../core/values.js';
import { warn } from '../core/warnings.js';

/** What `@Assign` put on a class or member. */
export type Meta = Record<Member, unknown>;

/** One bedeck decorator on a member. */
export interface DecoratorRecord {
  /** As written, without the `@`. */
  name: string;
  /** With shorthands and positional arguments under their option names. */
  options: Record<string, unknown>;
}

/** Every key that `@Assign` has been given. */
export const assignedKeys: Set<Member> = /* @__PURE__ */ new Set();

const isAssign = ({ name }: Layer): boolean => name === 'Assign';

/** The top layer of the member that `target` would use: an undecorated override hides its parent's. */
export function topOf(target: object, member: Member): Layer | undefined {
  for (const link of chainOf(target)) {
    const top = membersOf(link)?.get(member);
    if (top) return top;
    // On an instance, an own property is a field's value or a bound method, and no override.
    const declares = typeof link === 'function' || isPrototype(link);
    if (declares && Object.hasOwn(link, member)) break;
  }
  return undefined;
}

function stackAt(label: string, target: object, member: Member | undefined): Layer[][] {
  check({ label }, 'the target', target, ['a class, an instance or a method', isObject]);
  if (member === undefined) {
    return chainOf(classOf(target) ?? target).map((link) => stackOf(layerOn(link)));
  }
  const prototype: object | undefined = typeof target === 'function' ? target.prototype : undefined;
  return [stackOf(topOf(target, member) ?? (prototype && topOf(prototype, member)))];
}

export function metaOf(stack: Layer[]): Meta {
  return stack.filter(isAssign).reduceRight((meta, { options }) => ({ ...meta, ...options }), {});
}

export function recordsOf(stack: Layer[]): DecoratorRecord[] {
  return stack.map(({ name, options }) => ({ name, options: { ...options } }));
}

function assignedAt(target: object, member?: Member): Meta {
  return metaOf(stackAt('readMeta', target, member).find((stack) => stack.some(isAssign)) ?? []);
}

/** Tells a method from a class, which for an old target is compiled to a function too. */
function isMethod(target: object): boolean {
  if (typeof target !== 'function' || isClass(target)) return false;
  return Reflect.ownKeys(target.prototype ?? {}).every((key) => key === 'constructor');
}

function hasMember(target: object, member: Member): boolean {
  if (stackAt('readMeta', target, member)[0].length) return true;
  if (typeof target !== 'function') return member in target;
  if (isMethod(target)) return false;
  // Every class has these two, and they are likely keys.
  const isStatic = member in target && member !== 'name' && member !== 'length';
  return isStatic || member in target.prototype;
}

/** A copy of what `@Assign` put on a class, or on the named member. */
export function readMeta<T extends object = Meta>(target: AnyClass, member?: Member): T;
/** The value that `@Assign` gave a method for one key, or `undefined`. */
export function readMeta<T = unknown>(method: AnyFunction, key: Member): T;
/**
 * A copy of what `@Assign` put on a class, an instance's class, a method, or the named member. For
 * a name that is no member but a key of the class, it is that key's value.
 */
export function readMeta<T = Meta>(target: object, memberOrKey?: Member): T;
export function readMeta(target: object, name?: Member): unknown {
  if (name === undefined || hasMember(target, name)) return assignedAt(target, name);
  const meta = assignedAt(target);
  if (Object.hasOwn(meta, name)) return meta[name];
  if (isMethod(target)) return undefined;
  // It may be a field that is not set, whose metadata is `{}`. Meant as a key, that passes a guard.
  if (assignedKeys.has(name)) {
    const problem = `the class has no ${show(name)}, so it gives {}; use readMeta(target)[key]`;
    warn({ label: 'readMeta', stack: assignedKeys }, name, problem);
  }
  return {};
}

/** The bedeck decorators on a member, or without one on a class or function, outermost first. */
export function readDecorators(target: object, member?: Member): DecoratorRecord[] {
  return recordsOf(stackAt('readDecorators', target, member).find(({ length }) => length) ?? []);
}
