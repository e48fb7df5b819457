import { expecting, frame, invokeOf } from '../call/frame.js';
import { decorateFunctionField } from '../classes/function-field.js';
import { called } from './forms.js';
import { createLayer, type Invoke, type Layer, record, stackOf } from './layer.js';
import { mirror } from './mirror.js';
import { check, checkOptions, FUNCTION, misuse, type Rules } from './options.js';
import { isBare, type Site, type SiteKind } from './site.js';
import type { Fn } from '../types.js';

/** Everything particular to one decorator that wraps calls. Both of its forms derive from this. */
export interface Behaviour<O extends object> {
  readonly name: string;
  /** Default: methods. Where a method will do, so will a field that holds a function. */
  readonly on?: readonly SiteKind[];
  /** The option that is passed first, by position, and is required. */
  readonly first?: keyof O & string;
  /** What it cannot work without. Default: `first`. */
  readonly required?: readonly (keyof O & string)[];
  readonly rules: Rules<O>;
  /** Turns a shorthand into options. */
  readonly expand?: (input: unknown[]) => unknown;
  /** Builds the layer's way of handling a call. `next` calls `method`, which lies beneath. */
  readonly build: (layer: Layer, options: O, next: Invoke, method: Fn) => Invoke;
}

/** The way for a layer to call `fn`: the method, the layer beneath, or a wrapper around either. */
export function invokerOf(layer: Layer, fn: Fn): Invoke {
  const below = stackOf(layer.below).find(({ handler }) => handler);
  const direct = invokeOf(fn);
  if (!below) return direct;
  // Adjacent layers call each other directly. Across a foreign wrapper the frame carries the run.
  return below.wrapper === fn ? below.handler! : expecting(below, direct);
}

/** Puts a layer on `method`, and gives the function that stands in its place. */
export function wrapMethod(layer: Layer, method: Fn, invoke: Invoke): Fn {
  const carryOn = expecting(undefined, invoke);
  // Written as a method so that, like the original, it is no constructor.
  const { wrapper } = {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      return frame.expected === layer
        ? carryOn(this, args, frame.run ?? undefined)
        : invoke(this, args, undefined);
    },
  };
  layer.method = method;
  layer.handler = invoke;
  layer.wrapper = mirror(method, wrapper);
  record(layer, wrapper);
  return wrapper;
}

/** Reads the options in `input`, which is unset for a decorator used bare, and wraps the method. */
function apply<O extends object>(
  behaviour: Behaviour<O>,
  layer: Layer,
  method: Fn,
  input?: unknown[],
): Fn {
  const { first, rules, expand, required = first ? [first] : [] } = behaviour;
  if (!input && required.length)
    misuse(layer, `it needs an argument; write @${layer.name}(${required})`);
  const options = checkOptions(
    layer,
    input && (expand ? expand(input) : input[first ? 1 : 0]),
    rules,
  );
  if (first) options[first] = input![0] as O[typeof first];
  for (const name of required) check(layer, name, options[name], rules[name]);
  layer.options = options;
  layer.rules = rules;
  return wrapMethod(
    layer,
    method,
    behaviour.build(layer, options, invokerOf(layer, method), method),
  );
}

/** The decorator form. `input` holds either the user's arguments or, used bare, the compiler's. */
export function decorator<O extends object>(behaviour: Behaviour<O>, input: unknown[]): never {
  const { name, on = ['method'] } = behaviour;
  const bare = isBare(input);
  const wrap = (layer: Layer, fn: Fn): Fn => apply(behaviour, layer, fn, bare ? undefined : input);
  const decorate = ({ kind, layer, slot }: Site, _given: unknown[], place: unknown[]): unknown => {
    if (kind === 'field') return decorateFunctionField(layer, slot, (fn) => wrap(layer, fn));
    // Changed in place as well as returned: Nest's `applyDecorators` ignores what is returned.
    if (slot.set && on.includes('setter')) {
      // A legacy decorator is not told which of a pair it was written on, so each gets a layer.
      slot.set = wrap(slot.get ? createLayer(name, layer.target, layer.member) : layer, slot.set);
    }
    if (slot.get) slot.get = wrap(layer, slot.get);
    if (slot.value) slot.value = wrap(layer, slot.value as Fn);
    return place[2];
  };
  const ready = called(name, on.includes('method') ? [...on, 'field'] : on, input, decorate);
  // `never` fits whichever overload the public function declares.
  return (bare ? ready(...input) : ready) as never;
}

/** The function form. */
export function functionForm<O extends object>(
  behaviour: Behaviour<O>,
  fn: unknown,
  ...input: unknown[]
): never {
  const { name } = behaviour;
  const label = `${name[0].toLowerCase()}${name.slice(1)}(${(fn as Fn | undefined)?.name ?? ''})`;
  const layer = { ...createLayer(name, undefined, undefined, fn), label };
  check(layer, 'the first argument', fn, FUNCTION);
  return apply(behaviour, layer, fn as Fn, input) as never;
}
