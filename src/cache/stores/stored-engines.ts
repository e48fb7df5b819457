import type { Layer } from '../../core/decorate/layer.js';
import { check, misuse } from '../../core/decorate/options.js';
import { createStates, isSingle } from '../../core/owners.js';
import { shared } from '../../core/shared.js';
import type { Fn } from '../../core/types.js';
import { noop } from '../../core/values.js';
import { warn } from '../../core/warnings.js';
import type { AllCacheOptions } from '../engine/create-policy.js';
import type { Engines } from '../engine/entrance.js';
import { type EngineClass, memoryEngines } from '../engine/memory-engines.js';
import type { CachePolicy, Engine } from '../engine/policy.js';
import { createHandle, register, type Tagged } from '../engine/registry.js';
import { isMapLike } from './store-options.js';
import { StoredEntries } from './stored-entries.js';
import type { Store, UserStore } from './user-store.js';

type StoreClass = new (layer: Layer, store: Store, isStorage: boolean) => UserStore;

const MANY_STORES = 100;

const storeUsers = /* @__PURE__ */ shared('stores', () => new WeakMap<object, Layer>());
/** Keeps each listener for as long as what it listens for, since the registry holds it weakly. */
const listeners = /* @__PURE__ */ new WeakMap<object, Tagged>();

/** A store holds bare results, so a second member's keys would be taken for the first's. */
function claim(layer: Layer, store: Store): void {
  const user = storeUsers.get(store) ?? layer;
  if (user !== layer) misuse(layer, `its store already serves ${user.label}; give each its own`);
  storeUsers.set(store, layer);
}

/** Calls `dropTag` when one of the tags is invalidated, for as long as `owner` lives. */
function onTags(owner: object, tags: readonly string[], dropTag: () => unknown): void {
  if (!tags.length) return;
  listeners.set(owner, { dropTag });
  const handle = createHandle(listeners.get(owner)!);
  for (const tag of tags) register(handle, tag);
}

/** The engines of a member that takes a user's store: one for each store, or without any in memory. */
export function storedEngines(
  policy: CachePolicy,
  { store, storage, scope, tags, ttl, max }: AllCacheOptions,
  Cache: EngineClass,
  Guarded: StoreClass,
): Engines {
  const { layer, group } = policy;
  const given = (store ?? storage) as Store | Fn<unknown, [unknown]> | undefined;
  if (!given) return memoryEngines(policy, Cache);
  if (!store && (ttl ?? max ?? (typeof tags === 'function' || undefined))) {
    warn(
      layer,
      'storage',
      'ttl, max and derived tags do not reach an IMemoStorage; pass a `store`',
    );
  }

  // Fixed tags cover all that is in a store, including what this process has never read.
  const fixedTags = Array.isArray(tags) ? (tags as string[]) : [];
  let wasInvalidated = false;
  onTags(group, fixedTags, () => (wasInvalidated = true));

  // An earlier invalidation could not reach a store that no instance had shown yet.
  let lateStores = 0;
  const clearLate = (entries: StoredEntries): void => {
    Promise.resolve(entries.clear()).catch(noop);
    if (++lateStores < MANY_STORES) return;
    const problem =
      'store keeps giving new objects, and each is cleared for an earlier invalidation';
    warn(layer, 'new stores', `${problem}; return the same object for the same store`);
  };

  // Instances that share a store must also share its runs and expiry times.
  const byStore = new WeakMap<Store, Engine>();
  const engineOn = (found: Store): Engine => {
    let engine = byStore.get(found);
    if (engine) return engine;
    claim(layer, found);
    const entries = new StoredEntries(policy, new Guarded(layer, found, !store));
    onTags(entries, fixedTags, () => entries.clear());
    if (wasInvalidated || group.clearedAt) clearLate(entries);
    byStore.set(found, (engine = new Cache(policy, entries)));
    return engine;
  };

  if (typeof given === 'function') {
    return createStates(isSingle(layer), (self) => {
      const found = given.call(self, self);
      check(layer, 'the result of store', found, [
        'Map-like, or with a namespace a redisStore',
        isMapLike,
      ]);
      return engineOn(found as Store);
    });
  }
  if (scope === 'instance') {
    misuse(layer, 'instances would share its store; pass a function of the instance as store');
  }
  const engine = engineOn(given);
  return createStates(true, () => engine);
}
