import { checkStoreOptions, type RedisStoreOptions } from './options.js';
import { type RedisStore, Store } from './store.js';
import { MemoryBackend } from './transport/memory-backend.js';

/**
 * Stands in for `redisStore` with no server, in unit tests and development. Keys, values, caches,
 * locks and limits follow the same rules. Each such store starts empty, and shares nothing.
 */
export function memoryStore(options?: RedisStoreOptions): RedisStore {
  return new Store(checkStoreOptions('memoryStore', options), (_names, bus) => ({
    backend: new MemoryBackend(bus),
    format1: undefined,
  }));
}
