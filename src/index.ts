import 'reflect-metadata';

export { control, type Control } from './core/control.js';
export { AbortError } from './core/errors/abort.js';
export { ResolutionError } from './core/errors/resolution.js';
export { StoreError } from './core/errors/store.js';
export { type DecoratorEvent, onEvent } from './core/events.js';
export type { Stats } from './core/states.js';
export type { AsyncDecorator, Decorator, KeyOptions } from './core/types.js';

export { keyBy } from './keys/shapes.js';

export { Assign } from './meta/assign.js';
export { applyTo, compose, createDecorator, type DecoratorSite } from './meta/custom.js';
export { explain } from './meta/explain.js';
export { type DecoratorRecord, readDecorators, readMeta } from './meta/read.js';

export { clearCaches, Invalidates, invalidates, invalidateTags } from './cache/invalidation.js';
export { Lazy, lazy } from './cache/lazy.js';
export { Memoize, memoize, type MemoizeOptions } from './cache/memoize.js';
export { Once, once } from './cache/once.js';
export type { IMemoStorage, MapLike } from './cache/options.js';
export {
  MemoizeAsync,
  memoizeAsync,
  PromiseCache,
  promiseCache,
  type PromiseCacheOptions,
} from './cache/promise-cache.js';
export { PromiseOnce, promiseOnce, type PromiseOnceOptions } from './cache/promise-once.js';
export { SingleFlight, singleFlight } from './cache/single-flight.js';

export { After, after } from './hooks/after.js';
export { Around, around } from './hooks/around.js';
export {
  AfterAsync,
  afterAsync,
  AroundAsync,
  aroundAsync,
  BeforeAsync,
  beforeAsync,
} from './hooks/async-hooks.js';
export { Before, before } from './hooks/before.js';
export { Decorate, decorate } from './hooks/decorate.js';
export { Deprecate, deprecate } from './hooks/deprecate.js';
export {
  type ErrorMapper,
  MapErrors,
  mapErrors,
  MapErrorsAsync,
  mapErrorsAsync,
} from './hooks/map-errors.js';
export { Promised, promised } from './hooks/promised.js';

export { DIContainer, type Token } from './di/container.js';
