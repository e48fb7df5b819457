import type { Invoke } from '../core/layer.js';
import { misuse } from '../core/options.js';
import type { Run } from '../core/run.js';
import { isPromise } from '../core/values.js';
import { type Cache, expiry } from './cache.js';
import { type Entry, isFresh, NONE } from './entry.js';
import { ASYNC } from './shelf.js';

/** Answers each call from the caller's cache, or by running it and remembering what it returns. */
export function remembering(cacheOf: (self: unknown) => Cache, next: Invoke): Invoke {
  function compute(
    cache: Cache,
    entry: Entry,
    self: unknown,
    args: unknown[],
    parent: Run | undefined,
  ): unknown {
    const { shelf, policy } = cache;
    const call = cache.begin(entry, self, args);
    const stored = shelf ? shelf.get(entry.address!, self) : NONE;
    if (stored === ASYNC) {
      call.resolve(undefined);
      misuse(cache.layer, 'its store is async; use @MemoizeAsync');
    }
    if (stored !== NONE) {
      // A result that was put there by someone else is timed from now.
      if (!entry.kept) cache.keep(entry, NONE, expiry(cache.lifetime(self, stored)));
      call.resolve(undefined);
      cache.hit(entry);
      return stored;
    }

    entry.kept = false;
    entry.expires = undefined;
    cache.miss();
    const start = policy.ttl === Infinity ? undefined : Date.now();
    const conclude = (result: unknown, value: unknown): void => {
      const lifetime = cache.lifetime(self, value);
      if (lifetime <= 0) cache.remove(entry);
      else if (cache.keep(entry, result, expiry(lifetime, start))) {
        cache.shelve(entry, result, self);
      }
    };

    let result: unknown;
    try {
      result = next(self, args, call);
    } catch (error) {
      call.resolve(undefined);
      throw error;
    }
    if (!isPromise(result)) {
      conclude(result, result);
      call.resolve(undefined);
      return result;
    }

    // Callers get the call's promise: watching the method's own would mark its failure as handled.
    const { promise } = call;
    entry.expires = typeof policy.ttl === 'number' ? expiry(policy.ttl, start) : undefined;
    entry.value = promise;
    call.watch(result, self, (value) => {
      conclude(promise, value);
      call.resolve(value);
    });
    return call.join(self, parent);
  }

  return (self, args, parent) => {
    const cache = cacheOf(self);
    let entry = cache.entryFor(self, args);
    if (!isFresh(entry)) {
      cache.discard(entry);
      entry = cache.entryFor(self, args);
    }
    const { value, call } = entry;
    if (value === NONE) {
      // A run without a value is one that, further up the stack, is making this very call.
      return call ? next(self, args, parent) : compute(cache, entry, self, args, parent);
    }
    if (call) return cache.join(call, self, parent);
    cache.hit(entry);
    return value;
  };
}
