import type { Adopter } from './adoption.js';
import { shared } from '../shared.js';
import type { Class } from '../types.js';

// Angular's compiler removes its own decorators and writes definitions into the class body. They
// name the class as it was before any other decorator ran, so a subclass alone does not reach them.

/** Builds the class that it was compiled for, or a `type` that inherits its constructor. */
type Factory = (type?: Class) => object;

interface Definition {
  readonly type: Class;
  features: unknown[] | null;
}

const FINISHERS = 'bedeck:finishers';

/** A getter is not read: it is the just-in-time compiler's, and would set that off too early. */
function compiled<T>(Class: Class, key: string): T | undefined {
  return Object.getOwnPropertyDescriptor(Class, key)?.value as T | undefined;
}

function define(Class: Class, key: string, value: unknown): void {
  Object.defineProperty(Class, key, { value, configurable: true, writable: true });
}

function definitionOf(Class: Class): Definition | undefined {
  return compiled(Class, 'ɵcmp') ?? compiled(Class, 'ɵdir');
}

/** Whether a class is a compiled Angular component or directive. */
export function isDirective(Class: Class): boolean {
  return !!definitionOf(Class);
}

const finished = /* @__PURE__ */ shared('angular.finished', () => new WeakSet<object>());

function finishOnce(Class: object, instance: object): void {
  if (finished.has(instance)) return;
  finished.add(instance);
  for (const finish of Reflect.getOwnMetadata(FINISHERS, Class) ?? []) finish(instance);
}

/**
 * `TestBed.overrideComponent` compiles a class again, and defines a new factory over ours. Angular
 * still marks each instance with its view, before it sets inputs.
 */
function finishWhenMarked(Class: Class): void {
  Object.defineProperty(Class.prototype, '__ngContext__', {
    configurable: true,
    set(this: object, value: unknown) {
      const field = { value, configurable: true, enumerable: true, writable: true };
      Object.defineProperty(this, '__ngContext__', field);
      finishOnce(this.constructor, this);
    },
  });
}

function afterFactory(Class: Class & { ɵfac?: Factory }, finish: Adopter): void {
  const known = Reflect.getOwnMetadata(FINISHERS, Class) as Set<Adopter> | undefined;
  if (known) return void known.add(finish);
  Reflect.defineMetadata(FINISHERS, new Set([finish]), Class);

  let factory = Class.ɵfac!;
  const build: Factory = (type) => {
    const instance = factory(type);
    // An heir that borrows this factory has the finishers too.
    if (!type || type === Class) finishOnce(Class, instance);
    return instance;
  };
  Object.defineProperty(Class, 'ɵfac', {
    configurable: true,
    get: () => build,
    // Hot module replacement assigns a new factory, and an heir may assign its own.
    set(this: Class, value: Factory) {
      if (this === Class) factory = value;
      else define(this, 'ɵfac', value);
    },
  });
}

/** Hands over each instance that Angular builds of a component or directive, or of its heirs. */
export function afterDirective(Class: Class, finish: Adopter): void {
  afterFactory(Class, finish);
  finishWhenMarked(Class);
  // Angular applies a feature that is marked like this to each definition that inherits.
  const inherit = ({ type }: Definition): void => afterFactory(type, finish);
  const definition = definitionOf(Class)!;
  definition.features = [
    ...(definition.features ?? []),
    Object.assign(inherit, { ngInherit: true }),
  ];
}

/** Makes Angular build `Subclass` when asked for any of `tokens`, if `Base` is a service or pipe. */
export function redirectFactory(Base: Class, Subclass: Class, tokens: Class[]): void {
  const original = compiled<Factory>(Base, 'ɵfac');
  if (!original) return;
  const factory: Factory = (type) => original(type ?? Subclass);
  const provider = compiled<{ factory: Factory }>(Base, 'ɵprov');
  for (const token of tokens) {
    define(token, 'ɵfac', factory);
    // With `useFactory` or `useClass`, the provider has a factory of its own.
    if (provider?.factory === original) define(token, 'ɵprov', { ...provider, token, factory });
  }
}
