import { isObservable, Observable } from 'rxjs';
import type { Cache } from '../cache/cache.js';
import { keepCaches } from '../cache/caches.js';
import { createPolicy } from '../cache/policy.js';
import { expiry, isFresh } from '../cache/entry.js';
import { CACHE_RULES, type CacheOptions } from '../cache/options.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { misuse } from '../core/decorate/options.js';
import type { Decorator, Fn, Member, MethodDescriptor } from '../core/types.js';
import { show } from '../core/values.js';
import { Recording } from './recording.js';

/** The options of `@ObservableCache`. A `ttl` counts from completion, and may use the last value. */
export type ObservableCacheOptions<
  This = unknown,
  A extends unknown[] = never,
  V = unknown,
> = CacheOptions<This, A, V>;

const UNSUBSCRIBED_TTL = 1000;

function caching(layer: Layer, next: Invoke): Invoke {
  const cacheOf = keepCaches(layer, createPolicy(layer));
  const recordings = new WeakMap<object, Recording>();

  /** The entry's value is what `peek` gives, so it is an Observable and not the recording. */
  function recordingFor(cache: Cache, self: unknown, args: unknown[]): Recording {
    let entry = cache.entryFor(self, args);
    if (!isFresh(entry)) {
      cache.remove(entry);
      entry = cache.entryFor(self, args);
    }
    if (entry.kept) {
      if (entry.call) cache.join(entry.call, self, undefined);
      else cache.hit(entry);
      return recordings.get(entry.value as object)!;
    }
    const call = cache.begin(entry, self, args);
    cache.miss();
    try {
      const source = next(self, args, undefined);
      if (!isObservable(source)) {
        misuse(layer, `the method gave ${show(source)}, not an Observable; see @PromiseCache`);
      }
      const recording = new Recording(cache, entry, source);
      const observable = observe(recording, self, args);
      recordings.set(observable, recording);
      // Until somebody subscribes there is no completion to count from, and the source still ages.
      const { ttl } = cache.policy;
      cache.keep(
        entry,
        observable,
        expiry(typeof ttl === 'number' && ttl > 0 ? ttl : UNSUBSCRIBED_TTL),
      );
      return recording;
    } finally {
      call.resolve(undefined);
    }
  }

  /** Subscribing after an error, expiry or invalidation is a new call, so `retry()` and the like work. */
  function observe(recording: Recording, self: unknown, args: unknown[]): Observable<unknown> {
    return new Observable((subscriber) => {
      const current = recording.usable ? recording : recordingFor(cacheOf(self), self, args);
      current.subscribe(subscriber, self, args);
    });
  }

  return (self, args) => observe(recordingFor(cacheOf(self), self, args), self, args);
}

const OBSERVABLE_CACHE: Behaviour<CacheOptions> = {
  name: 'ObservableCache',
  rules: CACHE_RULES,
  expand: ([given]) => (typeof given === 'number' ? { ttl: given } : given),
  build: (layer, _options, next) => caching(layer, next),
};

/** Shares one subscription per key, and replays a completed result. An error is never kept. */
export function ObservableCache(
  target: object,
  member: Member,
  descriptor: MethodDescriptor<never, Observable<unknown>>,
): void;
/** Shares one subscription per key, and replays a completed result. An error is never kept. */
export function ObservableCache<This, A extends unknown[] = never, V = unknown>(
  options?: ObservableCacheOptions<This, A, V> | number,
): Decorator<This, A, Observable<V>>;
export function ObservableCache(...input: unknown[]): unknown {
  return decorator(OBSERVABLE_CACHE, input);
}

/** The function form of `@ObservableCache`. */
export function observableCache<This, A extends unknown[], V>(
  fn: Fn<This, A, Observable<V>>,
  options?: NoInfer<ObservableCacheOptions<This, A, V>> | number,
): Fn<This, A, Observable<V>> {
  return functionForm(OBSERVABLE_CACHE, fn, options);
}
