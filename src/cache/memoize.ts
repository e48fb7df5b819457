import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import type { StoreOf } from '../core/remote.js';
import type {
  AnyFunction,
  Fn,
  GetterDescriptor,
  Member,
  MemberDecorator,
  MethodDescriptor,
} from '../core/types.js';
import { keepStoredCaches } from './caches.js';
import { createPolicy } from './policy.js';
import {
  CACHE_RULES,
  type CacheOptions,
  expandShorthand,
  type IMemoStorage,
  type MapLike,
  type Settings,
  STORAGE,
  STORE,
} from './options.js';
import { remembering } from './remember.js';
import { Shelf } from './shelf.js';

/** The options of `@Memoize`. */
export interface MemoizeOptions<
  This = unknown,
  A extends unknown[] = never,
  R = unknown,
> extends CacheOptions<This, A, Awaited<R>> {
  /** Holds the results, for this member alone. All instances share it unless it is a function. */
  store?: StoreOf<This, MapLike>;
}

/** Options, or a shorthand for `ttl`, `key`, `store` or a storage. */
type MemoizeArgument<This, A extends unknown[], R> =
  MemoizeOptions<This, A, R> | number | Fn<This, A> | MapLike | IMemoStorage<A, unknown>;

const MEMOIZE: Behaviour<Settings> = {
  name: 'Memoize',
  on: ['method', 'getter'],
  rules: { ...CACHE_RULES, store: STORE, storage: STORAGE },
  expand: expandShorthand,
  build: (layer, _options, next) =>
    remembering(keepStoredCaches(layer, createPolicy(layer), Shelf), next),
};

/** Remembers what a method or getter returns, by arguments. A throw or rejection is not kept. */
export function Memoize(target: object, member: Member, descriptor: PropertyDescriptor): void;
/** Remembers what a method or getter returns, by arguments. A throw or rejection is not kept. */
export function Memoize<This, A extends unknown[] = never, R = unknown, Got = unknown>(
  options?: MemoizeArgument<This, A, unknown extends R ? Got : R>,
): MemberDecorator<This, MethodDescriptor<A, R> | GetterDescriptor<Got>>;
export function Memoize(...input: unknown[]): unknown {
  return decorator(MEMOIZE, input);
}

/** The function form of `@Memoize`. */
export function memoize<F extends AnyFunction>(
  fn: F,
  options?: MemoizeArgument<ThisParameterType<F>, Parameters<F>, ReturnType<F>>,
): F {
  return functionForm(MEMOIZE, fn, options);
}
