import { afterConstruction } from '../core/classes/construction.js';
import { bareOrCalled } from '../core/decorate/forms.js';
import { isPrototype, type Layer, record } from '../core/decorate/layer.js';
import { mirror } from '../core/decorate/mirror.js';
import { check, CLASS, FUNCTION, misuse } from '../core/decorate/options.js';
import { type Descriptor, isMemberCall, METHOD_SLOT, type Site } from '../core/decorate/site.js';
import type { AnyClass, AnyFunction, Fn, Member } from '../core/types.js';
import { chainOf, isObject } from '../core/values.js';

/** The function form of `@Bind`: unlike `fn.bind`, it keeps the name, properties and metadata. */
export function bind<F extends AnyFunction>(
  fn: F,
  context: ThisParameterType<F>,
): OmitThisParameter<F> {
  check({ label: 'bind' }, 'the first argument', fn, FUNCTION);
  return mirror(fn, (fn as unknown as Fn).bind(context)) as OmitThisParameter<F>;
}

function bindAll(instance: object, context: object): void {
  const seen = new Set<Member>(['constructor']);
  // The root prototype's methods are not the class's.
  for (const link of chainOf(instance).slice(0, -1)) {
    for (const key of Reflect.ownKeys(link)) {
      if (seen.has(key)) continue;
      seen.add(key);
      const { value } = Object.getOwnPropertyDescriptor(link, key)!;
      if (link === instance || typeof value !== 'function') continue;
      const bound = bind(value as Fn, context);
      Reflect.defineProperty(instance, key, { value: bound, writable: true, configurable: true });
    }
  }
}

/** An accessor for the method. Decorators above it find the method's descriptor on the getter. */
function bindOnAccess(layer: Layer, given: Descriptor, context?: object): PropertyDescriptor {
  const slot = { ...given };
  const member = layer.member!;
  const keys = Reflect.getOwnMetadataKeys(slot.value);
  if (keys.some((key) => typeof key !== 'string' || !key.startsWith('bedeck:'))) {
    misuse(
      layer,
      "it would hide another library's metadata, such as a route; put @Bind on the class",
    );
  }
  record(layer, slot.value);

  const bound = new WeakMap<object, Fn>();
  function get(this: unknown): unknown {
    const self = context ?? this;
    if (!isObject(self) || isPrototype(self)) return slot.value;
    if (!bound.has(self)) bound.set(self, bind(slot.value as Fn, self));
    return bound.get(self);
  }
  function set(this: object, value: unknown): void {
    Object.defineProperty(this, member, { ...slot, value });
  }
  const { enumerable } = slot;
  return { configurable: true, enumerable, get: Object.assign(get, { [METHOD_SLOT]: slot }), set };
}

function bindSite({ kind, layer, slot }: Site, [given]: unknown[], place: unknown[]): unknown {
  const context = given as object | undefined;
  if (context !== undefined) {
    check(layer, 'context', context, ['an object', () => typeof context === 'object' && !!context]);
    layer.options = { context };
  }
  if (kind === 'class') {
    return afterConstruction(layer, {
      setUp: (instance) => bindAll(instance, context ?? instance),
    });
  }
  const accessor = bindOnAccess(layer, slot, context);
  // Changed in place as well as returned, for composers that ignore what is returned.
  const descriptor = place[2] as PropertyDescriptor;
  delete descriptor.value;
  delete descriptor.writable;
  return Object.assign(descriptor, accessor);
}

/** Binds a method on first access, or on a class all its methods once the constructor is done. */
export function Bind(target: object, member: Member, descriptor: PropertyDescriptor): void;
/** Binds a method on first access, or on a class all its methods once the constructor is done. */
export function Bind(target: AnyClass): void;
/** Binds a method, or all of a class's, to the instance or to `context`, which is no function. */
export function Bind(context?: object & { apply?: never }): ClassDecorator & MethodDecorator;
export function Bind(...input: unknown[]): unknown {
  // A function that is no class is a mistaken context, and gets an error that says so.
  const bare = isMemberCall(input) || CLASS[1](input[0]);
  return bareOrCalled('Bind', ['method', 'class'], input, bindSite, bare);
}
