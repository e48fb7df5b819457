import { onAdoption } from './adoption.js';
import { isPrototype, type Layer } from '../decorate/layer.js';
import { isStandIn } from '../decorate/stand-in.js';
import { assignmentsOf } from './source.js';
import { chainOf } from '../values.js';

/** How a standard decorator's field is initialized, with or without a value: by a call given `this`. */
const INITIALIZERS = /\bthis\s*[,)]/;

/**
 * Makes the test of whether a write to a field is the class giving it an initial value.
 * Where the compiler does not say, there is only the class's source to go by.
 */
export function expectsInitialValue(
  layer: Layer,
): (self: object, first: boolean, declared: boolean) => boolean {
  const member = layer.member!;
  const isStandard = isStandIn(layer.target!);
  const assigns = (prototype: object): boolean =>
    assignmentsOf(prototype, member).some((code) => !(isStandard && INITIALIZERS.test(code)));
  const byClass = new WeakMap<object, boolean>();
  const constructed = new WeakSet<object>();
  onAdoption(layer.target!, member, (instance) => constructed.add(instance));

  return (self, first, declared) => {
    if (declared || !first || !isPrototype(layer.target!)) return declared;
    const prototype = Object.getPrototypeOf(self) as object;
    if (!byClass.has(prototype)) {
      const chain = chainOf(prototype);
      byClass.set(prototype, chain.slice(0, chain.indexOf(layer.target!) + 1).some(assigns));
    }
    return !constructed.has(self) && byClass.get(prototype)!;
  };
}
