import { Format1 } from './cache/format-1.js';
import { checkStoreOptions, type RedisStoreOptions } from './options.js';
import { type RedisStore, Store } from './store.js';
import { driverFor, type RedisClient } from './transport/clients/detect.js';
import { Connection } from './transport/connection.js';
import { RedisBackend } from './transport/redis-backend.js';

/** A store on your own connected node-redis or ioredis client. Make one, and close it when done. */
export function redisStore(client: RedisClient, options?: RedisStoreOptions): RedisStore {
  const checked = checkStoreOptions('redisStore', options);
  const connection = new Connection(driverFor(client), checked.timeout ?? 250);
  return new Store(checked, (names, bus) => {
    const backend = new RedisBackend(connection, names, bus);
    return { backend, format1: new Format1(connection, backend, names) };
  });
}
