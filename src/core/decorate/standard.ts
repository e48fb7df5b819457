import { type Field, fieldOf } from '../classes/fields.js';
import { classOf, type Layer } from './layer.js';
import { copyMetadata } from './mirror.js';
import { misuse } from './options.js';
import { type Descriptor, readSite, type Site, type SiteKind, slotOf } from './site.js';
import { isStandIn, replaceStandIn, replaceStandIns, standInFor, whenKnown } from './stand-in.js';
import type { AnyClass, Fn, Member } from '../types.js';
import { chainOf } from '../values.js';

// Decorators are written for legacy arguments. This is the translation from the standard ones, and
// of the result back.

/** The second argument of a standard decorator. */
export interface Context {
  readonly kind: 'class' | 'method' | 'getter' | 'setter' | 'field' | 'accessor';
  readonly name: Member;
  readonly static?: boolean;
  readonly private?: boolean;
  readonly metadata?: object;
  addInitializer(initializer: (this: object) => void): void;
}

/** One decorator on one member. */
interface Translation {
  readonly context: Context;
  readonly label: string;
  /** The stand-in, or its prototype. */
  readonly target: object;
  /** Runs the decorator, and gives the descriptor that results. */
  readonly decorate: (descriptor: Descriptor) => Descriptor;
  readonly findClass: (this: object) => void;
}

function translateMethod(translation: Translation, value: unknown): unknown {
  const { context, target, decorate } = translation;
  const result = decorate({ configurable: true, writable: true, value });
  if (!result.get) return result.value;

  // It made the method an accessor, which a standard decorator cannot return.
  if (context.private) {
    misuse(translation, 'it cannot replace a #private method; write an arrow function instead');
  }
  let holder: object | undefined;
  const install = (): void => {
    const method: unknown = holder && Object.getOwnPropertyDescriptor(holder, context.name)?.value;
    if (!method) return;
    slotOf(result).value = method;
    Reflect.defineProperty(holder!, context.name, result);
  };
  whenKnown(target, (known) => {
    holder = known;
    install();
  });
  // A spy that came before the first instance puts a plain method back as it leaves.
  context.addInitializer(install);
  return undefined;
}

/** Waits a microtask, by which time a class decorator or a container may have adopted the field. */
function warnIfShadowed(self: object, { layer }: Field): void {
  void Promise.resolve().then(() => {
    if (!Object.getOwnPropertyDescriptor(self, layer.member!)?.writable) return;
    console.warn(
      `${layer.label} has no effect: under decorators older than 2023-11, the field hides it. ` +
        `Write \`accessor ${String(layer.member)}\`.`,
    );
  });
}

/** swc runs a static field's initializers before it defines the field, and nothing after that. */
function adoptStatic(Class: object, field: Field): void {
  const isDefined = chainOf(Class).some(
    (link) => Object.getOwnPropertyDescriptor(link, field.layer.member!)?.writable,
  );
  if (isDefined) field.adopt(Class);
  else void Promise.resolve().then(() => field.adopt(Class));
}

/** The initializer that hands a plain field to its decorators. */
function initializerOf({ context, target, findClass }: Translation, field: Field): Fn<object> {
  let started = false;
  let hasAccessor = !context.private;
  if (hasAccessor) {
    whenKnown(target, (holder) => Object.defineProperty(holder, context.name, field.accessor));
    context.addInitializer(function () {
      // Before version 2023-11 of the standard, this runs too early to take the field over.
      if (!started) hasAccessor = false;
      else if (context.static) adoptStatic(this, field);
      else field.adopt(this);
    });
  }
  return function (value) {
    findClass.call(this);
    if (!started && !hasAccessor && field.needsAccessor) warnIfShadowed(this, field);
    started = true;
    const kept = field.start(this, value);
    if (hasAccessor || field.needsAccessor) return kept;
    if (kept === undefined && !field.computes) refuseWithoutAccessor(field.layer, context);
    return field.read(this);
  };
}

function refuseWithoutAccessor(site: { label: string }, { name }: Context): never {
  return misuse(site, `it cannot follow this field; write \`accessor ${String(name)}\``);
}

function translateField(translation: Translation, storage: Descriptor | undefined): unknown {
  const { context, target, decorate } = translation;
  const below = fieldOf(target, context.name);
  decorate({ initializer: null, storage });
  const field = fieldOf(target, context.name);
  if (field?.needsAccessor && context.private && !storage) {
    refuseWithoutAccessor(translation, context);
  }
  // The lowest decorator has put the field in place for all of them.
  if (!field || below) return undefined;
  if (!storage) return initializerOf(translation, field);
  return {
    ...field.accessor,
    init(this: object, value: unknown): unknown {
      translation.findClass.call(this);
      return field.start(this, value);
    },
  };
}

/** Makes the function that learns a member's class from the `this` of its first initializer. */
function classFinder(metadata: object): (this: object) => void {
  let found = false;
  return function () {
    if (found) return;
    found = true;
    const Class = classOf(this)!;
    replaceStandIns(Class);
    // Some compilers set a class's metadata only after its static members.
    replaceStandIn(Class, metadata);
  };
}

/** For a decorator that can do nothing without its class, which no instance may ever reveal. */
function awaitClass(layer: Layer, task: () => void): void {
  whenKnown(layer.target!, task);
  void Promise.resolve().then(() => {
    if (!isStandIn(layer.target!)) return;
    console.warn(
      `${layer.label} has no effect until an instance is built: a standard decorator is not told ` +
        'its class. Put @WithFields on the class.',
    );
  });
}

/** Runs a decorator that was called as a standard one, and gives what the standard expects back. */
export function decorateStandard(
  name: string,
  [value, context]: [unknown, Context],
  allowed: readonly SiteKind[],
  apply: (site: Site, place: unknown[]) => unknown,
): unknown {
  const { kind, name: member, metadata } = context;
  const label = `@${name} on ${String(member)}`;
  if (!metadata) {
    const advice = 'update it, or set "experimentalDecorators" (docs/setup.md)';
    misuse({ label }, `the compiler passes no context.metadata; ${advice}`);
  }
  if (kind === 'class') {
    replaceStandIn(value as AnyClass, metadata);
    const site = readSite(name, [value], allowed);
    return apply({ ...site, whenDefined: (task) => context.addInitializer(task) }, [value]);
  }

  const StandIn = standInFor(metadata);
  const target = context.static ? StandIn : StandIn.prototype;
  const decorate = (descriptor: Descriptor): Descriptor => {
    const place = [target, member, descriptor];
    const site = readSite(name, place, allowed);
    return (
      apply({ ...site, whenDefined: (task) => awaitClass(site.layer, task) }, place) ?? descriptor
    );
  };
  const findClass = classFinder(metadata);
  const translation = { context, label, target, decorate, findClass };
  whenKnown(target, (holder) => copyMetadata(target, holder, member));
  context.addInitializer(findClass);

  if (kind === 'method') return translateMethod(translation, value);
  if (kind === 'getter') return decorate({ get: value as Fn }).get;
  if (kind === 'setter') return decorate({ set: value as Fn }).set;
  // To a decorator that takes setters, an `accessor` is a getter and a setter. To others, a field.
  return kind === 'accessor' && allowed.includes('setter')
    ? decorate({ ...(value as Descriptor) })
    : translateField(translation, value as Descriptor | undefined);
}

/** Applies standard decorators as a compiler does: from the last up, and initializers from the first. */
export function composeStandard(decorators: Fn[], [value, context]: [unknown, Context]): unknown {
  const initializers: Fn[] = [];
  function init(this: unknown, initial: unknown): unknown {
    return initializers.reduce((last, initialize) => initialize.call(this, last), initial);
  }
  const { kind } = context;
  if (kind !== 'field' && kind !== 'accessor') {
    return decorators.reduceRight((last, decorate) => decorate(last, context) ?? last, value);
  }
  let accessor = value as PropertyDescriptor | undefined;
  for (const decorate of [...decorators].reverse()) {
    const result = decorate(accessor, context);
    const changes = (accessor ? result : { init: result }) as PropertyDescriptor & { init?: Fn };
    if (changes?.init) initializers.unshift(changes.init);
    accessor &&= { get: changes?.get ?? accessor.get, set: changes?.set ?? accessor.set };
  }
  return accessor ? { ...accessor, init } : init;
}
