import type { Layer } from '../core/layer.js';
import { check, misuse } from '../core/options.js';
import { shared } from '../core/shared.js';
import { createStates, isSingle, type States } from '../core/states.js';
import { allArguments, keyedBy } from '../keys/table.js';
import { Cache, type Policy } from './cache.js';
import { isMapLike, type Settings } from './options.js';
import { CATCH_UP, dropTag, registry } from './registry.js';
import type { Shelf, Store } from './shelf.js';

const storeUsers = /* @__PURE__ */ shared('stores', () => new WeakMap<object, Layer>());

/** A store holds bare results, so a second member's keys would be taken for the first's. */
function claim(layer: Layer, store: Store): void {
  const user = storeUsers.get(store) ?? layer;
  if (user !== layer) misuse(layer, `its store already serves ${user.label}; give each its own`);
  storeUsers.set(store, layer);
}

/** The policy that a layer's options describe. `defaults` stand in for what they leave out. */
export function createPolicy(layer: Layer, defaults: Partial<Policy> = {}): Policy {
  const settings: Settings = layer.options;
  return {
    layers: [layer],
    partsOf: keyedBy(settings, defaults.partsOf ?? allArguments),
    ttl: settings.ttl ?? defaults.ttl ?? Infinity,
    max: settings.max ?? 10_000,
    tags: settings.tags,
    grace: defaults.grace ?? 0,
    clearedAt: 0,
  };
}

/** Gives a layer one cache for each owner, and returns the way to a caller's cache. */
export function keepCaches(
  layer: Layer,
  policy: Policy,
  single = isSingle(layer),
  create: (self: unknown) => Cache = () => new Cache(policy),
): States<Cache>['of'] {
  const states = createStates(single, create);
  states.clearAll = () => {
    policy.clearedAt = ++registry.epoch;
    return dropTag(CATCH_UP);
  };
  layer.states = states;
  return states.of;
}

/** Like `keepCaches`, for a layer that takes the `store` option. */
export function keepStoredCaches(
  layer: Layer,
  policy: Policy,
  ShelfKind: typeof Shelf,
): States<Cache>['of'] {
  const settings: Settings = layer.options;
  const { storage, scope } = settings;
  const store = settings.store ?? storage;
  if (!store) return keepCaches(layer, policy);

  // Instances that share a store must also share its runs and expiry times.
  const byStore = new WeakMap<Store, Cache>();
  const cacheOn = (found: Store): Cache => {
    claim(layer, found);
    const cache = byStore.get(found) ?? new Cache(policy, new ShelfKind(layer, found, !!storage));
    byStore.set(found, cache);
    return cache;
  };
  if (typeof store === 'function') {
    return keepCaches(layer, policy, isSingle(layer), (self) => {
      const found = store.call(self, self);
      check(layer, 'the result of store', found, [
        'Map-like, or with a namespace a redisStore',
        isMapLike,
      ]);
      return cacheOn(found as Store);
    });
  }
  if (scope === 'instance') {
    misuse(layer, 'instances would share its store; pass a function of the instance as store');
  }
  const cache = cacheOn(store as Store);
  return keepCaches(layer, policy, true, () => cache);
}
