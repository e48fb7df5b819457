export type { Serializer } from './format.js';
export { type RedisStore, redisStore, type RedisStoreOptions } from './store.js';
