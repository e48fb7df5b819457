import { onAdoption, ownAdopters } from '../core/classes/adoption.js';
import { needingParentheses } from '../core/decorate/forms.js';
import { createLayer, type Layer, membersOf, record } from '../core/decorate/layer.js';
import { copyMetadata } from '../core/decorate/mirror.js';
import { check, CLASS, misuse } from '../core/decorate/options.js';
import type { Class, Member } from '../core/types.js';
import { chainOf, isObject } from '../core/values.js';

/** What instances gain from a list of sources. */
type Mixed<Sources> = Sources extends readonly [infer First, ...infer Rest]
  ? (First extends Class<infer Instance> ? Instance : First) & Mixed<Rest>
  : unknown;

/** What the class itself gains. */
type Statics<Sources> = Sources extends readonly [infer First, ...infer Rest]
  ? (First extends Class ? Omit<First, 'prototype'> : unknown) & Statics<Rest>
  : unknown;

const FUNCTION_KEYS: Member[] = ['name', 'length', 'prototype', 'arguments', 'caller'];

/** Whether an object is `Object.prototype` or `Function.prototype`, of any realm. */
function isBuiltIn(link: object): boolean {
  return Object.hasOwn(link, 'isPrototypeOf') || (typeof link === 'function' && !link.prototype);
}

function keysOf(object: object): Member[] {
  return [...(membersOf(object)?.keys() ?? []), ...Reflect.ownKeys(object)];
}

function copyMember(from: object, to: object, key: Member): void {
  const descriptor = Object.getOwnPropertyDescriptor(from, key);
  if (descriptor) Object.defineProperty(to, key, { ...descriptor, configurable: true });
  copyMetadata(from, to, key);
  // Nest keeps the parameters of a method on the class, under the method's name.
  if (Object.hasOwn(from, 'constructor')) copyMetadata(from.constructor, to.constructor, key);
  const top = membersOf(from)?.get(key);
  if (top) record({ ...top, target: to });
  const adopter = ownAdopters(from)?.get(key);
  if (adopter) onAdoption(to, key, adopter);
}

function copyMembers(sources: object[], to: object, skipped: Member[]): void {
  const taken = new Set([...skipped, ...keysOf(to)]);
  // The first to offer a member keeps it: later sources, and within each the nearest prototype.
  for (const link of [...sources].reverse().flatMap(chainOf)) {
    for (const key of isBuiltIn(link) ? [] : keysOf(link)) {
      if (!taken.has(key)) copyMember(link, to, key);
      taken.add(key);
    }
  }
}

function mix(layer: Layer, given: unknown[]): void {
  const Target = layer.target as Class;
  const sources = given.flat() as object[];
  if (!sources.length) misuse(layer, 'it needs something to mix in; write @Mixin(A, B)');
  for (const source of sources) {
    check(layer, 'a source', source, [
      'a class or an object',
      () => (typeof source === 'function' ? CLASS[1](source) : isObject(source)),
    ]);
  }
  const prototypes = sources.map((each) => (typeof each === 'function' ? each.prototype : each));
  copyMembers(prototypes, Target.prototype, ['constructor']);
  copyMembers(sources.filter(CLASS[1]), Target, [
    ...FUNCTION_KEYS,
    Reflect.get(Symbol, 'metadata'),
  ]);
  layer.options = { sources };
  record(layer, Target);
}

/** Copies the members and statics of classes or objects. Later sources win; the class's own stay. */
export function Mixin(...sources: (object | readonly object[])[]): ClassDecorator {
  return needingParentheses('Mixin', ['class'], sources, ({ layer }) => mix(layer, sources));
}

/** The function form of `@Mixin`. It changes the class, and returns it with the wider type. */
export function mixin<C extends Class, const Sources extends readonly object[]>(
  Class: C,
  sources: Sources,
): (new (...args: ConstructorParameters<C>) => InstanceType<C> & Mixed<Sources>) &
  Omit<C, 'prototype'> &
  Statics<Sources> {
  check({ label: 'mixin' }, 'the first argument', Class, CLASS);
  mix(createLayer('Mixin', Class, undefined, Class), [sources]);
  return Class as never;
}
