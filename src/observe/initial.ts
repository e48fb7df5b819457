import { onAdoption } from '../core/classes/adoption.js';
import { constructorAssigns, initializesField } from '../core/classes/source.js';
import { isPrototype, type Layer } from '../core/decorate/layer.js';
import type { Descriptor } from '../core/decorate/site.js';
import { chainOf } from '../core/values.js';

/** Makes the test of whether the first value that an instance's field gets is its initial one. */
export function expectsInitialValue(layer: Layer, slot: Descriptor): (self: object) => boolean {
  const target = layer.target!;
  const member = layer.member!;
  if (!isPrototype(target)) {
    // A static field has its value by now.
    const own = Object.getOwnPropertyDescriptor(target, member);
    const hasValue = own && 'value' in own ? own.value !== undefined : !!slot.initializer;
    return () => hasValue;
  }
  if (slot.initializer) return () => true;

  // Babel says that there is no initializer. Other compilers leave only the class's source to go by.
  const initializes = slot.initializer === null ? constructorAssigns : initializesField;
  const byClass = new WeakMap<object, boolean>();
  const constructed = new WeakSet<object>();
  onAdoption(target, member, (instance) => {
    // An own value is the initial one, which the field is about to take over.
    if (Object.getOwnPropertyDescriptor(instance, member)?.value === undefined) {
      constructed.add(instance);
    }
  });

  return (self) => {
    const prototype = Object.getPrototypeOf(self) as object;
    if (!byClass.has(prototype)) {
      const chain = chainOf(prototype);
      const classes = chain.slice(0, chain.indexOf(target) + 1);
      byClass.set(
        prototype,
        classes.some((link) => initializes(link, member)),
      );
    }
    return !constructed.has(self) && byClass.get(prototype)!;
  };
}
