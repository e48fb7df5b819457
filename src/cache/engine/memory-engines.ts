import { createStates, isSingle } from '../../core/owners.js';
import type { Engines } from './entrance.js';
import { Entries } from './entries.js';
import type { CachePolicy, Engine } from './policy.js';

/** An engine that works over any entries. */
export type EngineClass = new (policy: CachePolicy, entries: Entries) => Engine;

/** One engine in memory for each owner. */
export function memoryEngines(policy: CachePolicy, Cache: EngineClass): Engines {
  return createStates(isSingle(policy.layer), () => new Cache(policy, new Entries(policy)));
}
