import type { Call } from '../core/call/call.js';
import { consult } from '../core/call/callbacks.js';
import { isDrop } from '../core/call/drops.js';
import { emit, report } from '../core/events.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { refuseObservables, rejectOnThrow } from '../core/call/promises.js';
import type { Run } from '../core/call/run.js';
import type { ErrorOptions } from '../core/types.js';
import { isThenable } from '../core/values.js';
import type { Cache } from './cache.js';
import { type Entry, expiry, isFresh, NONE } from './entry.js';

/** What `@PromiseCache` does with old and unwanted results. */
export interface FreshnessOptions<This = unknown, V = unknown> extends ErrorOptions<This> {
  /** For so long after expiry, answer at once with the old value while one refresh runs. */
  stale?: number;
  /** For so long after expiry, answer with the old value if the run fails. */
  staleIfError?: number;
  /** Keeps a result only if this returns true. Its callers get it either way. */
  keepIf?: (this: This, result: V) => unknown;
}

/** How long to keep a result; `0` if `keepIf` declines it or fails. */
export function lifetimeOf(layer: Layer, cache: Cache, self: unknown, result: unknown): number {
  const { keepIf }: FreshnessOptions = layer.options;
  return !keepIf || consult(layer, keepIf, self, [result]) ? cache.lifetime(self, result) : 0;
}

/** Answers each call from the caller's cache, from a pending run, or by starting one to share. */
export function sharing(layer: Layer, cacheOf: (self: unknown) => Cache, below: Invoke): Invoke {
  const { stale = 0, staleIfError = 0 }: FreshnessOptions = layer.options;
  const next = refuseObservables(layer, below);

  function run(cache: Cache, entry: Entry, call: Call, self: unknown, args: unknown[]): void {
    const onValue = (value: unknown): void => {
      const lifetime = lifetimeOf(layer, cache, self, value);
      if (lifetime > 0) {
        const kept = cache.keep(entry, call.promise, expiry(lifetime));
        if (kept) cache.shelve(entry, value, self);
      } else {
        cache.empty(entry);
      }
      call.resolve(value);
    };
    const onError = (error: unknown): void => {
      const masked = entry.value !== NONE && isFresh(entry, staleIfError) && !isDrop(layer, error);
      if (masked) {
        report(layer, self, error);
        emit(layer, 'stale');
        return call.resolve(entry.value);
      }
      if (!call.callers) {
        if (!isDrop(layer, error)) report(layer, self, error);
        return call.abort(error as Error);
      }
      call.reject(error);
    };
    call.perform(next, self, args, onValue, onError);
  }

  /** Serves an expired value, and starts one refresh. */
  function refresh(cache: Cache, entry: Entry, self: unknown, args: unknown[]): void {
    const call = cache.begin(entry, self, args);
    emit(layer, 'stale');
    run(cache, entry, call, self, args);
  }

  /** Looks in the store, as part of the run that callers share, before resorting to the method. */
  function load(cache: Cache, entry: Entry, call: Call, self: unknown, args: unknown[]): void {
    const proceed = (found: unknown): void => {
      // If the key was invalidated meanwhile, what was read is not to be trusted.
      if (found === NONE || !entry.home) {
        entry.kept = false;
        entry.expires = undefined;
      } else {
        // A result that was put there by someone else is timed from now.
        const expires = entry.kept ? entry.expires : expiry(cache.lifetime(self, found));
        cache.keep(entry, Promise.resolve(found), expires);
        if (isFresh(entry, stale)) {
          cache.hit(entry);
          if (!isFresh(entry)) refresh(cache, entry, self, args);
          return call.resolve(found);
        }
      }
      cache.miss();
      run(cache, entry, call, self, args);
    };
    const found = cache.shelf!.get(entry.address!, self);
    if (isThenable(found)) call.watch(found, self, proceed);
    else proceed(found);
  }

  /** For an entry with no fresh value. */
  function obtain(
    cache: Cache,
    entry: Entry,
    self: unknown,
    args: unknown[],
    parent: Run | undefined,
  ): unknown {
    const { value } = entry;
    if (value !== NONE && isFresh(entry, stale)) {
      if (entry.call) emit(layer, 'stale');
      else refresh(cache, entry, self, args);
      cache.hit(entry);
      return value;
    }
    if (entry.call) return cache.join(entry.call, self, parent);

    const call = cache.begin(entry, self, args);
    if (entry.kept && !isFresh(entry, cache.policy.grace)) cache.empty(entry);
    call.join(self, parent);
    if (cache.shelf) {
      load(cache, entry, call, self, args);
    } else {
      cache.miss();
      run(cache, entry, call, self, args);
    }
    return call.promise;
  }

  return rejectOnThrow((self, args, parent) => {
    const cache = cacheOf(self);
    const entry = cache.entryFor(self, args);
    const { value, call } = entry;
    if (value === NONE) {
      if (call) return cache.join(call, self, parent);
    } else if (isFresh(entry)) {
      cache.hit(entry);
      return value;
    }
    return obtain(cache, entry, self, args, parent);
  });
}
