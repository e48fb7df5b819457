import { type Adopter, adoptersOf, markAdopted } from './adoption.js';
import { type Layer, record } from './layer.js';
import { copyMetadata } from './mirror.js';
import type { Class } from './types.js';
import { isObject } from './values.js';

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

function extend(Base: Class, steps: Steps[]): Construction {
  let adopters: Adopter[] | undefined;
  class Subclass extends (Base as new (...args: unknown[]) => object) {
    constructor(...args: unknown[]) {
      super(...args);
      for (const adopt of (adopters ??= adoptersOf(Subclass.prototype))) adopt(this);
      for (const { setUp } of steps) setUp?.(this);
      if (new.target === Subclass) for (const { lock } of steps) lock?.(this);
    }
  }
  forwardStatics(Base, Subclass);
  forwardMembers(Base.prototype, Subclass.prototype);
  copyMetadata(Base, Subclass);
  markAdopted(Subclass.prototype);
  const construction = { Subclass, steps };
  Reflect.defineMetadata(CONSTRUCTION, construction, Subclass);
  return construction;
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
 * However many decorators ask, the class is extended once.
 */
export function afterConstruction(layer: Layer, steps: Steps): Class {
  const Base = layer.target as Class;
  const construction = constructionOf(Base) ?? extend(Base, []);
  const { Subclass } = construction;
  construction.steps.push(steps);
  record(layer, Subclass);
  if (Subclass !== Base) {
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
  for (const instance of constantsOf(Object.getPrototypeOf(Subclass))) {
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
  record(layer, Subclass);
  return Subclass;
}
