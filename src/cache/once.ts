import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { SCOPE } from '../core/decorate/options.js';
import type { AnyFunction, Decorator, Member, ScopeOptions } from '../core/types.js';
import { ignoreArguments } from '../keys/table.js';
import { keepCaches } from './caches.js';
import { createPolicy } from './policy.js';
import { remembering } from './remember.js';

export const ONCE: Behaviour<ScopeOptions> = {
  name: 'Once',
  rules: { scope: SCOPE },
  build: (layer, _options, next) =>
    remembering(keepCaches(layer, createPolicy(layer, { partsOf: ignoreArguments })), next),
};

/** Keeps a method's first successful result, whatever the arguments. */
export function Once(target: object, member: Member, descriptor: PropertyDescriptor): void;
/** Keeps a method's first successful result, whatever the arguments. */
export function Once(options?: ScopeOptions): Decorator;
export function Once(...input: unknown[]): unknown {
  return decorator(ONCE, input);
}

/** The function form of `@Once`. */
export function once<F extends AnyFunction>(fn: F): F {
  return functionForm(ONCE, fn);
}
