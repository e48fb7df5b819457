import { misuse } from '../../core/decorate/options.js';
import { createStates, isSingle } from '../../core/owners.js';
import { isRemote, remoteStoreFor } from '../../core/remote.js';
import type { AllCacheOptions } from '../engine/create-policy.js';
import type { Engines } from '../engine/entrance.js';
import type { CachePolicy, Engine } from '../engine/policy.js';
import { namespaceTag, registry } from '../engine/registry.js';

/** The side of a remote store that caches use. */
export interface RemoteCaches {
  /** The same engine each time for one policy. */
  engineFor(policy: CachePolicy): Engine;
}

/** Whether options ask for a remote store. */
export function wantsRemote(options: AllCacheOptions): boolean {
  const { store, namespace, lease, local, version, maxWait } = options;
  return isRemote(store) || (namespace ?? lease ?? local ?? version ?? maxWait) !== undefined;
}

/** The engines that a member's remote stores keep for it. */
export function remoteEngines(policy: CachePolicy, options: AllCacheOptions): Engines {
  const { layer, ttl, namespace } = policy;
  const storeOf = remoteStoreFor<RemoteCaches>(layer, options);
  if (ttl === Infinity) misuse(layer, 'with Redis it needs a finite ttl');
  if (options.max)
    misuse(layer, 'Redis is bounded by ttl, not by max; did you mean local: { max }?');
  const fixed = typeof options.store !== 'function';
  const engines = createStates(fixed || isSingle(layer), (self) => storeOf(self).engineFor(policy));
  const clearAll = (): unknown =>
    fixed
      ? engines.of(undefined).clear()
      : // With no instance to ask, any open store may be the one.
        Promise.all([...registry.stores].map((store) => store.dropTag(namespaceTag(namespace!))));
  return { ...engines, clearAll };
}
