import type { Invoke, Layer } from '../core/decorate/layer.js';
import { checkOptions, COUNT, misuse } from '../core/decorate/options.js';
import { refuseObservables, rejectOnThrow } from '../core/call/promises.js';
import { PERIOD, remoteFinder, type RemoteOptions } from '../core/remote.js';
import { isSingle } from '../core/states.js';
import type { Cache } from './cache.js';
import type { Settings } from './options.js';
import { keepClearable, type Policy } from './policy.js';
import { namespaceTag, registry } from './registry.js';

/** A tier in memory before a remote store. */
export interface LocalOptions {
  /** How long a result is answered from memory, at most. Default: until it expires. */
  ttl?: number;
  /** How many results it holds. Default 10,000. */
  max?: number;
}

/** What `@PromiseCache` takes only with a remote store. */
export interface RemoteCacheOptions extends RemoteOptions {
  /** Answers hot keys from memory. Invalidations reach it by pub/sub. */
  local?: LocalOptions;
}

/** A cache that a remote store provides, and that knows how to answer a call. */
export interface RemoteCache extends Cache {
  readonly answer: Invoke;
}

/** The side of a remote store that caches use. */
export interface RemoteCaches {
  cacheFor(policy: Policy, next: Invoke): RemoteCache;
}

/** Hands a member's calls to the cache that its remote store keeps for it. */
export function sharingRemotely(layer: Layer, given: Policy, below: Invoke): Invoke {
  const { store, namespace, ttl, max, local }: Settings & RemoteCacheOptions = layer.options;
  const storeOf = remoteFinder<RemoteCaches>(layer);
  if (ttl === undefined || ttl === Infinity) misuse(layer, 'with Redis it needs a finite ttl');
  if (max) misuse(layer, 'Redis is bounded by ttl, not by max; did you mean local: { max }?');
  const tier = checkOptions<LocalOptions>(layer, local, { ttl: PERIOD, max: COUNT });
  const policy = { ...given, max: tier.max ?? given.max };
  const next = refuseObservables(layer, below);
  const fixed = typeof store !== 'function';
  const cacheOf = keepClearable(layer, policy, fixed || isSingle(layer), (self) =>
    storeOf(self).cacheFor(policy, next),
  );
  layer.states!.clearAll = () => {
    if (fixed) return cacheOf(undefined).clear();
    // With no instance to ask, any open store may be the one.
    return Promise.all([...registry.stores].map((each) => each.dropTag(namespaceTag(namespace!))));
  };
  return rejectOnThrow((self, args, parent) => cacheOf(self).answer(self, args, parent));
}
