import { type Layer, record } from './layer.js';
import { copyMetadata } from './mirror.js';
import type { Class } from './types.js';

/** Work on a new instance. `exact` is false while a subclass's constructor has yet to run. */
export type Step = (instance: object, exact: boolean) => void;

/** When a step runs: fields are repaired before anything reads them, and freezing comes last. */
export type Phase = 'fields' | 'setup' | 'lock';

interface Construction {
  readonly Subclass: Class;
  readonly steps: Record<Phase, Step[]>;
}

const CONSTRUCTION = 'bedeck:construction';

/** Angular looks for its definitions among a class's own properties, so inheriting is not enough. */
function forwardStatics(Base: Class, Subclass: Class): void {
  for (const key of Reflect.ownKeys(Base)) {
    if (key === 'prototype') continue;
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
  }
}

function extend(Base: Class): Construction {
  const steps: Construction['steps'] = { fields: [], setup: [], lock: [] };
  class Subclass extends (Base as new (...args: unknown[]) => object) {
    constructor(...args: unknown[]) {
      super(...args);
      const exact = new.target === Subclass;
      for (const step of steps.fields) step(this, exact);
      for (const step of steps.setup) step(this, exact);
      for (const step of steps.lock) step(this, exact);
    }
  }
  forwardStatics(Base, Subclass);
  copyMetadata(Base, Subclass);
  const construction = { Subclass, steps };
  Reflect.defineMetadata(CONSTRUCTION, construction, Subclass);
  return construction;
}

/**
 * Runs `step` on every instance of the layer's class once its constructor is done, and returns the
 * class to use in its place. However many decorators ask, the class is extended once.
 */
export function afterConstruction(layer: Layer, phase: Phase, step: Step): Class {
  const Base = layer.target as Class;
  const known = Reflect.getOwnMetadata(CONSTRUCTION, Base) as Construction | undefined;
  const { Subclass, steps } = known?.Subclass === Base ? known : extend(Base);
  steps[phase].push(step);
  record(layer, Subclass);
  return Subclass;
}
