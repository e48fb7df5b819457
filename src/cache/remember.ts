import type { Call } from '../core/call/call.js';
import type { Invoke } from '../core/decorate/layer.js';
import { misuse } from '../core/decorate/options.js';
import type { Run } from '../core/call/run.js';
import { isPromise } from '../core/values.js';
import type { Cache } from './cache.js';
import { type Entry, expiry, isFresh, NONE, now } from './entry.js';
import { ASYNC } from './shelf.js';

/** Keeps a result for as long as its value deserves, counted from `start`. */
function conclude(
  cache: Cache,
  entry: Entry,
  self: unknown,
  result: unknown,
  value: unknown,
  start?: number,
): void {
  const lifetime = cache.lifetime(self, value);
  if (lifetime <= 0) cache.remove(entry);
  else if (cache.keep(entry, result, expiry(lifetime, start))) cache.shelve(entry, result, self);
}

/** What the store has for an entry whose run has just begun, or `NONE`. */
function recall(cache: Cache, entry: Entry, call: Call, self: unknown): unknown {
  const stored = cache.shelf!.get(entry.address!, self);
  if (stored === NONE) {
    entry.kept = false;
    entry.expires = undefined;
    return NONE;
  }
  // A result that was put there by someone else is timed from now.
  if (stored !== ASYNC && !entry.kept)
    cache.keep(entry, NONE, expiry(cache.lifetime(self, stored)));
  cache.finish(entry, call);
  if (stored === ASYNC) misuse(cache.layer, 'its store is async; use @MemoizeAsync');
  cache.hit();
  return stored;
}

/** Callers get the call's promise: watching the method's own would mark its failure as handled. */
function share(
  cache: Cache,
  entry: Entry,
  call: Call,
  self: unknown,
  result: unknown,
  start?: number,
): Call {
  if (!call.promise) cache.awaken(entry, call);
  // It may have been cancelled before the method first returned.
  if (!call.open) cache.finish(entry, call);
  const { promise } = call;
  const { ttl } = cache.policy;
  entry.expires = typeof ttl === 'number' ? expiry(ttl, start) : undefined;
  entry.value = promise;
  call.watch(result, self, (value) => {
    conclude(cache, entry, self, promise, value, start);
    call.resolve(value);
  });
  return call;
}

/** Answers each call from the caller's cache, or by running it and remembering what it returns. */
export function remembering(cacheOf: (self: unknown) => Cache, next: Invoke): Invoke {
  function compute(
    cache: Cache,
    found: Entry,
    self: unknown,
    args: unknown[],
    parent: Run | undefined,
  ): unknown {
    let entry = found;
    if (!isFresh(entry)) {
      cache.discard(entry);
      entry = cache.entryFor(self, args);
    } else if (entry.call) {
      // A run without a value is one that, further up the stack, is making this very call.
      return entry.value === NONE ? next(self, args, parent) : cache.join(entry.call, self, parent);
    }
    const call = cache.beginDormant(entry, self, args);
    let result = cache.shelf ? recall(cache, entry, call, self) : NONE;
    if (result !== NONE) return result;

    cache.miss();
    const start = cache.policy.ttl === Infinity ? undefined : now();
    try {
      result = next(self, args, call);
    } catch (error) {
      cache.finish(entry, call);
      throw error;
    }
    if (isPromise(result)) return share(cache, entry, call, self, result, start).join(self, parent);
    conclude(cache, entry, self, result, result, start);
    cache.finish(entry, call);
    return result;
  }

  return (self, args, parent) => {
    const cache = cacheOf(self);
    const entry = cache.entryFor(self, args);
    const { value } = entry;
    if (value === NONE || entry.call || !isFresh(entry))
      return compute(cache, entry, self, args, parent);
    cache.hit(entry);
    return value;
  };
}
