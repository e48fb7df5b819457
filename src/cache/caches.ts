import type { Layer } from '../core/decorate/layer.js';
import { check, misuse } from '../core/decorate/options.js';
import { shared } from '../core/shared.js';
import { isSingle, type States } from '../core/states.js';
import { Cache } from './cache.js';
import { isMapLike, type Settings } from './options.js';
import { keepClearable, type Policy } from './policy.js';
import type { Shelf, Store } from './shelf.js';

const storeUsers = /* @__PURE__ */ shared('stores', () => new WeakMap<object, Layer>());

/** A store holds bare results, so a second member's keys would be taken for the first's. */
function claim(layer: Layer, store: Store): void {
  const user = storeUsers.get(store) ?? layer;
  if (user !== layer) misuse(layer, `its store already serves ${user.label}; give each its own`);
  storeUsers.set(store, layer);
}

/** Gives a layer one cache for each owner, and returns the way to a caller's cache. */
export function keepCaches(
  layer: Layer,
  policy: Policy,
  single = isSingle(layer),
): States<Cache>['of'] {
  return keepClearable(layer, policy, single, () => new Cache(policy));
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
    return keepClearable(layer, policy, isSingle(layer), (self) => {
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
  return keepClearable(layer, policy, true, () => cache);
}
