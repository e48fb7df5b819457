import { decorateField, type FieldBehaviour } from './fields.js';
import { isPrototype, type Layer, layerOn, stackOf } from '../decorate/layer.js';
import { copyMetadata, mirror } from '../decorate/mirror.js';
import { misuse } from '../decorate/options.js';
import type { Descriptor } from '../decorate/site.js';
import { isStandIn } from '../decorate/stand-in.js';
import { mayHoldFunction } from './source.js';
import type { Fn } from '../types.js';

// Each instance has its own function in the field, but the decorators are built only once. They
// wrap a method that calls the instance's function, so their state works as it does on a method.

interface FunctionField extends FieldBehaviour {
  /** The method, with the decorators so far. */
  top: Fn;
}

const FUNCTION_FIELD = 'bedeck:function-field';

function refuse(layer: Layer): never {
  return misuse(layer, 'it cannot decorate a field that is given no function; put it on a method');
}

/** A stub counts its calls in its own properties, and a test reads them through the field. */
function forwardState(fn: Fn, bound: Fn): void {
  for (const name of Object.getOwnPropertyNames(bound)) {
    if (!Object.getOwnPropertyDescriptor(bound, name)!.writable) continue;
    Reflect.defineProperty(bound, name, {
      get: () => Reflect.get(fn, name),
      set: (value: unknown) => Reflect.set(fn, name, value),
    });
  }
}

function createFunctionField(layer: Layer): FunctionField {
  const functions = new WeakMap<object, Fn>();
  const originals = new WeakMap<Fn, Fn>();
  /** The instance whose field is being called, for a wrapper that passes no `this` on. */
  let caller: object | undefined;

  function method(this: unknown, ...args: unknown[]): unknown {
    const self = (functions.has(this as object) ? this : caller) as object;
    const fn = functions.get(self) ?? misuse(layer, 'its wrapper must pass `this` on');
    return Reflect.apply(fn, self, args);
  }

  /** Such a field is there to be passed around, so what it holds is bound to the instance. */
  function bind(self: object, fn: Fn): Fn {
    const bound = (...args: unknown[]): unknown => {
      const outer = caller;
      caller = self;
      try {
        // A function that was replaced may be called by its replacement, which is decorated itself.
        return Reflect.apply(functions.get(self) === fn ? field.top : fn, self, args);
      } finally {
        caller = outer;
      }
    };
    originals.set(bound, fn);
    copyMetadata(field.top, mirror(fn, bound));
    forwardState(fn, bound);
    return bound;
  }

  function write(self: object, value: unknown): unknown {
    if (value === undefined || value === null) return value;
    if (typeof value !== 'function') refuse(layer);
    const fn = originals.get(value as Fn) ?? (value as Fn);
    if (functions.get(self) !== fn) {
      // What is kept for the instance came from the function before.
      for (const { states } of stackOf(layerOn(field.top))) {
        if (states && !states.single) void states.existing(self)?.clear?.();
      }
    }
    functions.set(self, fn);
    return bind(self, fn);
  }

  const field: FunctionField = { top: method, write, needsNoAccessor: true };
  return field;
}

/** Whether it is plain, while the class is being defined, that the field will hold no function. */
function holdsNoFunction({ target, member }: Layer, slot: Descriptor): boolean {
  if (isStandIn(target!) || Reflect.getMetadata('design:type', target!, member!) === Function) {
    return false;
  }
  if (isPrototype(target!)) return !mayHoldFunction(target!, member!, slot.initializer);
  const value: unknown = Object.getOwnPropertyDescriptor(target, member!)?.value;
  return value !== undefined && value !== null && typeof value !== 'function';
}

/** Wraps the calls of the function in the layer's field. Gives the descriptor to return. */
export function decorateFunctionField(
  layer: Layer,
  slot: Descriptor,
  wrap: (method: Fn) => Fn,
): PropertyDescriptor {
  const target = layer.target!;
  const member = layer.member!;
  if (holdsNoFunction(layer, slot)) refuse(layer);
  const below = Reflect.getOwnMetadata(FUNCTION_FIELD, target, member) as FunctionField | undefined;
  const field = below ?? createFunctionField(layer);
  Reflect.defineMetadata(FUNCTION_FIELD, field, target, member);
  field.top = wrap(field.top);
  return decorateField(layer, slot, field);
}
