import { homeOf, type Invoke, type Layer } from '../core/decorate/layer.js';
import { misuse } from '../core/decorate/options.js';
import { createStates } from '../core/owners.js';
import { ignoreArguments } from '../keys/key.js';
import { AsyncCache } from './engine/async-cache.js';
import type { AllCacheOptions } from './engine/create-policy.js';
import { type Engines, shareResults } from './engine/entrance.js';
import { Entries } from './engine/entries.js';
import type { CacheGroup } from './engine/policy.js';

interface NamedCache extends CacheGroup {
  engines?: Engines;
}

const NAMED = 'bedeck:named-caches.2';
/** What each member can decide by itself. */
const OWN_OPTIONS = ['name', 'partition', 'bypass', 'clone'];

/** Shares one result among all members of a class that give this name. */
export function shareByName(
  layer: Layer,
  options: AllCacheOptions,
  name: string,
  next: Invoke,
): Invoke {
  const owner = layer.target && homeOf(layer.target);
  if (!owner || Object.keys(options).some((option) => !OWN_OPTIONS.includes(option))) {
    const advice = 'and takes no other option than partition, bypass and clone';
    misuse(layer, `a name is for methods of a class, ${advice}`);
  }
  const named: Map<string, NamedCache> = Reflect.getOwnMetadata(NAMED, owner) ?? new Map();
  const group = named.get(name) ?? { layers: [], clearedAt: 0 };
  Reflect.defineMetadata(NAMED, named.set(name, group), owner);
  return shareResults(layer, options, next, {
    awaits: true,
    defaultKey: ignoreArguments,
    group,
    createEngines: (policy) =>
      (group.engines ??= createStates(true, () => new AsyncCache(policy, new Entries(policy)))),
  });
}
