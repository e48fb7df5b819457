export type { Serializer } from './cache/format.js';
export { memoryStore } from './memory-store.js';
export type { RedisStoreOptions } from './options.js';
export { redisStore } from './redis-store.js';
export type { RedisStore } from './store.js';
