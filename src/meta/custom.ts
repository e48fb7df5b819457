import { type Behaviour, decorator, invokerOf } from '../core/decorate/behaviour.js';
import { classOf, type Layer, membersOf, stackOf } from '../core/decorate/layer.js';
import { mirror } from '../core/decorate/mirror.js';
import { check, FUNCTION, misuse, TEXT } from '../core/decorate/options.js';
import { relaying } from '../core/call/relay.js';
import { CALLED_KINDS, isStandardCall, slotOf } from '../core/decorate/site.js';
import { isStandIn } from '../core/decorate/stand-in.js';
import { composeStandard, type Context } from '../core/decorate/standard.js';
import type { Class, Fn, HookDecorator, Member, UniversalDecorator } from '../core/types.js';
import { chainOf, isObject, show } from '../core/values.js';
import { type DecoratorRecord, type Meta, metaOf, recordsOf } from './read.js';

/** Where a decorator made by `createDecorator` was applied. */
export interface DecoratorSite {
  /** Under standard decorators it is not known while the class is being defined. */
  readonly class: Class;
  readonly member: Member;
  readonly static: boolean;
  /** What `@Assign` put on the member: so far while the class is defined, and all of it later. */
  readonly meta: Meta;
  /** The bedeck decorators beneath this one, outermost first. */
  readonly decorators: DecoratorRecord[];
}

/** A decorator for methods, getters and setters that works bare and called. */
export type CustomDecorator = (() => HookDecorator) &
  ((target: object, member: string | symbol, descriptor: PropertyDescriptor) => void) &
  HookDecorator;

/** Any decorator, of bedeck or of another library. */
export type AnyDecorator = (target: never, member: never, descriptor: never) => unknown;

function siteOf(layer: Layer): DecoratorSite {
  const member = layer.member!;
  return {
    get class() {
      if (isStandIn(layer.target!)) {
        misuse(layer, 'a standard decorator is not told its class; read site.class in the wrapper');
      }
      return classOf(layer.target!) as unknown as Class;
    },
    member,
    static: typeof layer.target === 'function',
    get meta() {
      return metaOf(stackOf(membersOf(layer.target!)?.get(member) ?? layer.below));
    },
    decorators: recordsOf(stackOf(layer.below)),
  };
}

/** Makes a decorator that is transparent, stacks, and shows in `explain`, as bedeck's do. */
export function createDecorator(
  name: string,
  wrap: (method: Fn, site: DecoratorSite) => Fn,
): CustomDecorator {
  check({ label: 'createDecorator' }, 'the name', name, TEXT);
  check({ label: 'createDecorator' }, 'wrap', wrap, FUNCTION);
  const behaviour: Behaviour<object> = {
    name,
    on: CALLED_KINDS,
    rules: {},
    build(layer, _options, _next, method) {
      const wrapper = wrap(method, siteOf(layer));
      check(layer, 'what its function returns', wrapper, FUNCTION);
      return relaying(layer, invokerOf(layer, wrapper));
    },
  };
  return (...input: unknown[]) => decorator(behaviour, input);
}

/** One decorator that stands for several, as if they were written one above the other. */
export function compose(...decorators: AnyDecorator[]): UniversalDecorator {
  for (const each of decorators) check({ label: 'compose' }, 'a decorator', each, FUNCTION);
  const steps = decorators as Fn[];
  return (...place: unknown[]) => {
    if (isStandardCall(place)) return composeStandard(steps, place as [unknown, Context]);
    const [target, member, descriptor] = place;
    if (typeof descriptor === 'number') {
      return steps.reduceRight((_, step) => void step(target, member, descriptor), undefined);
    }
    return member === undefined
      ? steps.reduceRight((Class, step) => step(Class) ?? Class, target as unknown)
      : steps.reduceRight(
          (last, step) => step(target, member, last) ?? last,
          descriptor as unknown,
        );
  };
}

/** A copy of a function, so that decorators leave no trace on one that others may share. */
function copyOf(fn: Fn): Fn {
  return mirror(fn, function (this: unknown, ...args: unknown[]): unknown {
    return Reflect.apply(fn, this, args);
  });
}

/** Decorates a method of one existing object, with no decorator syntax. Returns the object. */
export function applyTo<T extends object>(
  object: T,
  member: keyof T & Member,
  ...decorators: AnyDecorator[]
): T {
  const site = { label: `applyTo(${isObject(object) ? classOf(object)?.name : ''})` };
  check(site, 'the first argument', object, ['an object', isObject]);
  const holder = chainOf(object).find((link) => Object.hasOwn(link, member));
  if (!holder) misuse(site, `there is no member ${show(member)} to decorate`);
  const descriptor = Object.getOwnPropertyDescriptor(holder, member)!;
  if (!(holder === object ? descriptor.configurable : Object.isExtensible(object))) {
    misuse(site, `${show(member)} cannot be replaced; decorate the object before freezing it`);
  }
  const isBound = descriptor.get && slotOf(descriptor).value;
  const method: unknown = isBound ? object[member] : descriptor.value;
  const start: PropertyDescriptor =
    typeof method === 'function'
      ? { writable: true, ...(isBound ? {} : descriptor), value: copyOf(method as Fn) }
      : descriptor;
  const decorated = compose(...decorators)(object, member, { ...start, configurable: true });
  return Object.defineProperty(object, member, decorated as unknown as PropertyDescriptor);
}
