export type { Serializer } from './cache/format.js';
export { type RedisStore, redisStore, type RedisStoreOptions } from './store.js';
