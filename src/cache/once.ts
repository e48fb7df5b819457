import { CLONE_RULES, type CloneOptions } from '../core/call/sharing.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { SCOPE } from '../core/decorate/options.js';
import type { AnyFunction, Decorator, ScopeOptions } from '../core/types.js';
import { ignoreArguments } from '../keys/key.js';
import { shareResults } from './engine/entrance.js';
import { memoryEngines } from './engine/memory-engines.js';
import { SyncCache } from './engine/sync-cache.js';

/** The options of `@Once` and `@Lazy`. */
export interface OnceOptions<V = unknown> extends ScopeOptions, CloneOptions<unknown, V> {}

export const ONCE: Behaviour<OnceOptions> = {
  name: 'Once',
  rules: { scope: SCOPE, ...CLONE_RULES },
  build: (layer, options, next) =>
    shareResults(layer, { ...options, partition: false }, next, {
      defaultKey: ignoreArguments,
      neverBypassed: true,
      createEngines: (policy) => memoryEngines(policy, SyncCache),
    }),
};

/** Keeps a method's first successful result, whatever the arguments. */
// The first signature takes a descriptor that a `MethodDecorator` passes on. An alias for it would need an export.
export const Once: ((
  target: object,
  member: string | symbol,
  descriptor: PropertyDescriptor,
) => void) &
  Decorator &
  ((options?: OnceOptions) => Decorator) = (...input: unknown[]) => decorator(ONCE, input);

/** The function form of `@Once`, with options. */
export function once<F extends AnyFunction>(fn: F, options: OnceOptions<Awaited<ReturnType<F>>>): F;
/** The function form of `@Once`. */
export function once<F extends AnyFunction>(fn: F): F;
export function once(fn: AnyFunction, options?: unknown): unknown {
  // Given to `map`, it is passed an index.
  return functionForm(ONCE, fn, typeof options === 'object' ? options : undefined);
}
