import 'reflect-metadata';

export { type Configuration, configure } from './core/config.js';
export { control, type Control } from './core/control.js';
export type { Setting } from './core/decorate/settings.js';
export { dispose } from './core/dispose.js';
export { drain } from './core/drain.js';
export { AbortError } from './core/errors/abort.js';
export { CircuitOpenError } from './core/errors/circuit-open.js';
export { QueueFullError } from './core/errors/queue-full.js';
export { RateLimitError } from './core/errors/rate-limit.js';
export { ResolutionError } from './core/errors/resolution.js';
export { StoreError } from './core/errors/store.js';
export { TimeoutError } from './core/errors/timeout.js';
export type { DecoratorEvent, DetailedEvent } from './core/event.js';
export { onEvent } from './core/listeners.js';
export { currentSignal } from './core/call/signal.js';
export type { AsyncDecorator, Decorator } from './core/legacy-types.js';
export type {
  AnyGetterDescriptor,
  AsyncDecorator as AsyncDualDecorator,
  AsyncFn,
  Decorator as DualDecorator,
  DeferringDecorator,
  ErrorOptions,
  Fn,
  GetterDecorator,
  GetterDescriptor,
  HookDecorator,
  KeyOptions,
  MemberDecorator,
  MethodDescriptor,
  PropertyDecorator as FieldDecorator,
  UniversalDecorator,
} from './core/types.js';
export type { Stats } from './core/state.js';

export { keyBy } from './keys/shapes.js';

export { Assign, type Assigner } from './meta/assign.js';
export {
  applyTo,
  compose,
  createDecorator,
  type CustomDecorator,
  type DecoratorSite,
} from './meta/custom.js';
export { explain } from './meta/explain.js';
export { type DecoratorRecord, readDecorators, readMeta } from './meta/read.js';

export { Invalidates, invalidates } from './cache/invalidates.js';
export { clearCaches, invalidateTags, resetAll } from './cache/invalidation.js';
export { Lazy, lazy } from './cache/lazy.js';
export { Memoize, memoize, type MemoizeOptions } from './cache/memoize.js';
export { Once, once, type OnceOptions } from './cache/once.js';
export type { SingleFlightOptions } from './cache/options.js';
export {
  MemoizeAsync,
  memoizeAsync,
  PromiseCache,
  promiseCache,
  type PromiseCacheOptions,
} from './cache/promise-cache.js';
export { PromiseOnce, promiseOnce, type PromiseOnceOptions } from './cache/promise-once.js';
export { SingleFlight, singleFlight } from './cache/single-flight.js';
export type { IMemoStorage, MapLike } from './cache/stores/store-options.js';

export { Debounce, debounce, type DebounceOptions } from './timing/debounce.js';
export { Defer, defer, Delay, delay } from './timing/delay.js';
export { Interval, interval } from './timing/interval.js';
export { Latest, latest } from './timing/latest.js';
export type { LatestOptions } from './timing/superseding.js';
export { debouncer, SignatureDebouncer } from './timing/signature-debouncer.js';
export { Throttle, throttle, type ThrottleOptions } from './timing/throttle.js';

export { Batch, batch, type BatchOptions } from './concurrency/batch.js';
export { executeInBatch, executeInParallel } from './concurrency/execute.js';
export { Concurrency, concurrency, type LockOptions, Mutex, mutex } from './concurrency/mutex.js';
export { PromisePool } from './concurrency/pool.js';

export { Abortable, abortable } from './resilience/abortable.js';
export {
  CircuitBreaker,
  circuitBreaker,
  type CircuitBreakerOptions,
} from './resilience/circuit-breaker.js';
export { Fallback, fallback } from './resilience/fallback.js';
export { Hedge, hedge, type HedgeOptions } from './resilience/hedge.js';
export { RateLimit, rateLimit, type RateLimitOptions } from './resilience/rate-limit.js';
export { Retry, retry, type RetryOptions } from './resilience/retry.js';
export { Timeout, timeout } from './resilience/timeout.js';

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
export type { AsyncHookDecorator } from './hooks/hook.js';
export { Deprecate, deprecate, type DeprecateOptions } from './hooks/deprecate.js';
export {
  type ErrorMapper,
  MapErrors,
  mapErrors,
  MapErrorsAsync,
  mapErrorsAsync,
} from './hooks/map-errors.js';
export { Promised, promised } from './hooks/promised.js';

export { Bind, bind } from './objects/bind.js';
export { Immutable } from './objects/immutable.js';
export { Freeze, freeze, Seal, seal, WithFields } from './objects/instances.js';
export { Mixin, mixin } from './objects/mixin.js';

export { DIContainer } from './di/container.js';
export { defaultContainer, Inject, Provide, Singleton } from './di/default.js';
export type { ProviderOptions } from './di/model/provider.js';
export { token, type Token } from './di/model/token.js';
