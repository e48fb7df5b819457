import { misuse } from '../../../core/decorate/options.js';
import { hasMethod } from '../../../core/values.js';
import type { Driver } from './driver.js';
import { type IoRedis, ioRedisDriver } from './ioredis.js';
import { type NodeRedis, nodeRedisDriver } from './node-redis.js';

/** A connected client, cluster or Sentinel client of node-redis, ioredis or iovalkey. */
export type RedisClient = { sendCommand(...args: never): unknown } & (
  { duplicate(...args: never): unknown } | { getMasterNode(): unknown }
);

/** Tells the clients apart by shape, so that bedeck depends on none of them. */
export function driverFor(client: RedisClient): Driver {
  const site = { label: 'redisStore' };
  const has = (method: string): boolean => hasMethod(client, method);
  if (has('execute') && 'totalClients' in client) {
    misuse(site, 'a pool does not keep commands in order; pass a client from createClient');
  }
  if (!has('sendCommand') || !has('on') || !(has('duplicate') || has('getMasterNode'))) {
    misuse(site, 'pass a connected client or cluster of node-redis or ioredis (docs/redis.md)');
  }
  return has('defineCommand')
    ? ioRedisDriver(client as unknown as IoRedis)
    : nodeRedisDriver(client as unknown as NodeRedis);
}
