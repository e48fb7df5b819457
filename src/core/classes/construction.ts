import { type Adopter, adoptersOf, markAdopted } from './adoption.js';
import { afterDirective, isDirective, redirectFactory } from './angular.js';
import { isElement, warnIfElement } from './elements.js';
import { type Layer, layerOn, record } from '../decorate/layer.js';
import { copyMetadata } from '../decorate/mirror.js';
import { misuse } from '../decorate/options.js';
import type { Class } from '../types.js';
import { isObject } from '../values.js';

/** What a class decorator does to each instance once its constructor is done. */
export interface Steps {
  readonly setUp?: Adopter;
  /** Runs last, and not for a subclass, whose constructor has yet to set its own fields. */
  readonly lock?: Adopter;
}

interface Construction {
  readonly Subclass: Class;
  readonly steps: Steps[];
}

/** Gets an instance whose constructor is done, and the class that `new` was used on. */
type Finisher = (instance: object, built: unknown) => void;

const CONSTRUCTION = 'bedeck:construction';
const FOLLOWERS = 'bedeck:followers';

/** Angular looks for its definitions among a class's own properties, so inheriting is not enough. */
function forwardStatics(Base: Class, Subclass: Class): void {
  for (const key of Reflect.ownKeys(Base)) {
    if (['prototype', 'arguments', 'caller', Symbol.hasInstance].includes(key)) continue;
    let descriptor = Object.getOwnPropertyDescriptor(Base, key)!;
    if (descriptor.writable && typeof descriptor.value !== 'function') {
      // Code in the class body may still name the original, and both must see one value.
      const data = descriptor;
      descriptor = {
        configurable: true,
        enumerable: data.enumerable,
        get: () => Reflect.get(Base, key),
        set(this: object, value: unknown) {
          Object.defineProperty(this === Subclass ? Base : this, key, { ...data, value });
        },
      };
    }
    Object.defineProperty(Subclass, key, descriptor);
    copyMetadata(Base, Subclass, key);
  }
}

/** Class decorators above, such as Swagger's, look only at the prototype's own methods. */
function forwardMembers(from: object, to: object): void {
  for (const key of Reflect.ownKeys(from)) {
    if (key === 'constructor') continue;
    Object.defineProperty(to, key, Object.getOwnPropertyDescriptor(from, key)!);
    copyMetadata(from, to, key);
  }
  copyMetadata(from, to);
}

function finisher(Class: Class, steps: Steps[]): Finisher {
  let adopters: Adopter[] | undefined;
  return (instance, built) => {
    for (const adopt of (adopters ??= adoptersOf(Class.prototype))) adopt(instance);
    for (const { setUp } of steps) setUp?.(instance);
    if (built === Class) for (const { lock } of steps) lock?.(instance);
  };
}

function register(Subclass: Class, steps: Steps[]): Construction {
  markAdopted(Subclass.prototype);
  const construction = { Subclass, steps };
  Reflect.defineMetadata(CONSTRUCTION, construction, Subclass);
  return construction;
}

/** `@Bind(Class)` looks like `@Bind` on that class, until the result is applied as a decorator. */
function refuseCall(Subclass: Class): never {
  const layer = layerOn(Subclass)!;
  const written = `@${layer.name}(${Subclass.name})`;
  return misuse(
    layer,
    `the class was called without new. If you wrote ${written}, it takes no class; write @${layer.name}`,
  );
}

/** A subclass that hands each instance over. Unlike a `class`, it can say why it was called. */
function createSubclass(Base: Class, finish: Finisher): Class {
  function Subclass(...args: unknown[]): object {
    const built: unknown = new.target ?? refuseCall(Class);
    const type = built === Subclass && isElement(Base) ? Base : built;
    const instance = Reflect.construct(Base, args, type as Class) as object;
    finish(instance, built);
    return instance;
  }
  const Class = Object.setPrototypeOf(Subclass, Base) as Class;
  Object.setPrototypeOf(Class.prototype, Base.prototype);
  return Object.defineProperty(Class, 'prototype', { writable: false });
}

function extend(Base: Class, steps: Steps[]): Construction {
  const Subclass = createSubclass(Base, (instance, built) => finish(instance, built));
  const finish = finisher(Subclass, steps);
  forwardStatics(Base, Subclass);
  forwardMembers(Base.prototype, Subclass.prototype);
  copyMetadata(Base, Subclass);
  return register(Subclass, steps);
}

/**
 * Angular finds a component by the identity of its class, and would inherit its listeners from both
 * the class and a subclass. So the class stays, and the steps follow Angular's factory.
 */
function keep(Directive: Class, steps: Steps[]): Construction {
  const finish = finisher(Directive, steps);
  afterDirective(Directive, (instance) => finish(instance, instance.constructor));
  return register(Directive, steps);
}

function constructionOf(Class: Class): Construction | undefined {
  const known = Reflect.getOwnMetadata(CONSTRUCTION, Class) as Construction | undefined;
  return known?.Subclass === Class ? known : undefined;
}

/** The instances that a class keeps in its statics, which were built before it was decorated. */
function constantsOf(Class: Class): object[] {
  return Object.values(Object.getOwnPropertyDescriptors(Class))
    .map(({ value }) => value as unknown)
    .filter(isObject)
    .filter((value) => Object.getPrototypeOf(value) === Class.prototype);
}

/** Calls back if a decorator above this one puts a subclass in the class's place. */
export function onReplacement(Class: Class, follow: (Subclass: Class) => void): void {
  const followers = Reflect.getOwnMetadata(FOLLOWERS, Class) ?? [];
  Reflect.defineMetadata(FOLLOWERS, [...followers, follow], Class);
}

/**
 * Adds steps to the construction of the layer's class, and returns the class to use in its place.
 * However many decorators ask, the class is extended at most once.
 */
export function afterConstruction(layer: Layer, steps: Steps): Class {
  const Base = layer.target as Class;
  const construction = constructionOf(Base) ?? (isDirective(Base) ? keep : extend)(Base, []);
  const { Subclass } = construction;
  construction.steps.push(steps);
  record(layer, Subclass);
  if (Subclass !== Base) {
    warnIfElement(layer);
    // Both get one factory: Angular takes a parent's that differs for the one to inherit.
    redirectFactory(Base, Subclass, [Base, Subclass]);
    // Static initializers, and under Babel all of the class body, construct the original.
    Object.defineProperty(Subclass, Symbol.hasInstance, {
      configurable: true,
      value(this: Class, value: unknown): boolean {
        return this === Subclass
          ? value instanceof Base
          : Reflect.apply(Base[Symbol.hasInstance], this, [value]);
      },
    });
    for (const follow of Reflect.getOwnMetadata(FOLLOWERS, Base) ?? []) follow(Subclass);
  }
  const Original = isDirective(Base) ? Base : Object.getPrototypeOf(Subclass);
  for (const instance of constantsOf(Original)) {
    for (const adopt of adoptersOf(Subclass.prototype)) adopt(instance);
    steps.setUp?.(instance);
    steps.lock?.(instance);
  }
  return Subclass;
}

/** Like `afterConstruction`, for a function form, which leaves the class it is given as it was. */
export function subclassWith(layer: Layer, steps: Steps): Class {
  const Base = layer.target as Class;
  const locks = constructionOf(Base)?.steps.map(({ lock }) => ({ lock })) ?? [];
  const { Subclass } = extend(Base, [...locks, steps]);
  redirectFactory(Base, Subclass, [Subclass]);
  record(layer, Subclass);
  return Subclass;
}
