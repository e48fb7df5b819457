import { afterConstruction, type Steps, subclassWith } from '../core/classes/construction.js';
import { frozen } from '../core/classes/fields.js';
import { bareOrCalled } from '../core/decorate/forms.js';
import { createLayer } from '../core/decorate/layer.js';
import { check, checkOptions, CLASS } from '../core/decorate/options.js';
import type { AnyClass, Class } from '../core/types.js';

function onEachInstance(name: string, input: unknown[], steps: Steps): unknown {
  return bareOrCalled(name, ['class'], input, ({ layer }, [options]) => {
    checkOptions(layer, options, {});
    return afterConstruction(layer, steps);
  });
}

function freezeInstance(instance: object): void {
  frozen.add(Object.freeze(instance));
}

function locked<C extends Class>(name: string, Base: C, lock: Steps['lock']): C {
  check({ label: name.toLowerCase() }, 'its argument', Base, CLASS);
  return subclassWith(createLayer(name, Base, undefined, Base), { lock }) as C;
}

/** Makes the class's decorated fields work after construction under `useDefineForClassFields`. */
export function WithFields(target: AnyClass): void;
/** Makes the class's decorated fields work after construction under `useDefineForClassFields`. */
export function WithFields(): ClassDecorator;
export function WithFields(...input: unknown[]): unknown {
  return onEachInstance('WithFields', input, {});
}

/** Freezes every instance once its constructor is done. A subclass needs its own `@Freeze`. */
export function Freeze(target: AnyClass): void;
/** Freezes every instance once its constructor is done. A subclass needs its own `@Freeze`. */
export function Freeze(): ClassDecorator;
export function Freeze(...input: unknown[]): unknown {
  return onEachInstance('Freeze', input, { lock: freezeInstance });
}

/** The function form of `@Freeze`: a subclass whose instances are frozen. */
export function freeze<C extends Class>(Class: C): C {
  return locked('Freeze', Class, freezeInstance);
}

/** Seals every instance once its constructor is done. A subclass needs its own `@Seal`. */
export function Seal(target: AnyClass): void;
/** Seals every instance once its constructor is done. A subclass needs its own `@Seal`. */
export function Seal(): ClassDecorator;
export function Seal(...input: unknown[]): unknown {
  return onEachInstance('Seal', input, { lock: Object.seal });
}

/** The function form of `@Seal`: a subclass whose instances are sealed. */
export function seal<C extends Class>(Class: C): C {
  return locked('Seal', Class, Object.seal);
}
