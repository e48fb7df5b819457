import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import type { Setting } from '../core/decorate/settings.js';
import type { StoreOf } from '../core/remote.js';
import type {
  AnyFunction,
  AnyGetterDescriptor,
  Fn,
  GetterDescriptor,
  MemberDecorator,
  MethodDescriptor,
} from '../core/types.js';
import type { AllCacheOptions } from './engine/create-policy.js';
import { shareResults } from './engine/entrance.js';
import { SyncCache } from './engine/sync-cache.js';
import { CACHE_RULES, type CacheOptions } from './options.js';
import {
  expandShorthand,
  type IMemoStorage,
  type MapLike,
  STORAGE,
  STORE,
} from './stores/store-options.js';
import { storedEngines } from './stores/stored-engines.js';
import { SyncStore } from './stores/sync-store.js';

/** The options of `@Memoize`. */
export interface MemoizeOptions<
  This = unknown,
  A extends unknown[] = never,
  R = unknown,
  N = number,
> extends CacheOptions<This, A, Awaited<R>, N> {
  /** Holds the results, for this member alone. All instances share it unless it is a function. */
  store?: StoreOf<This, MapLike>;
  /** Holds the results in place of a `store`, and decides by itself which calls are the same. */
  storage?: IMemoStorage<A, unknown>;
}

/** Options, or a shorthand for `ttl`, `key`, `store` or a storage. */
type MemoizeArgument<This, A extends unknown[], R> =
  | MemoizeOptions<This, A, R, Setting<This>>
  | number
  | Fn<This, A>
  | MapLike
  | IMemoStorage<A, unknown>;

const MEMOIZE: Behaviour<Pick<AllCacheOptions, keyof MemoizeOptions>> = {
  name: 'Memoize',
  on: ['method', 'getter'],
  rules: { ...CACHE_RULES, store: STORE, storage: STORAGE },
  expand: expandShorthand,
  build: (layer, options, next) =>
    shareResults(layer, options, next, {
      createEngines: (policy) => storedEngines(policy, options, SyncCache, SyncStore),
    }),
};

/** Remembers what a method or getter returns, by arguments. A throw or rejection is not kept. */
export const Memoize: MemberDecorator<
  unknown,
  MethodDescriptor<never, unknown> | AnyGetterDescriptor
> &
  (<This, A extends unknown[] = never, R = unknown, Got = unknown>(
    options?: MemoizeArgument<This, A, unknown extends R ? Got : R>,
  ) => MemberDecorator<This, MethodDescriptor<A, R> | GetterDescriptor<Got>>) = (
  ...input: unknown[]
) => decorator(MEMOIZE, input);

/** The function form of `@Memoize`. */
export function memoize<F extends AnyFunction>(
  fn: F,
  options?: MemoizeArgument<ThisParameterType<F>, Parameters<F>, ReturnType<F>>,
): F {
  return functionForm(MEMOIZE, fn, options);
}
