import type { CachePolicy } from '../cache/engine/policy.js';
import { registry, type Tagged } from '../cache/engine/registry.js';
import type { RemoteCaches } from '../cache/stores/remote-engines.js';
import { report } from '../core/events.js';
import { createLayer } from '../core/decorate/layer.js';
import { checkOptions, PERIOD, type Rules } from '../core/decorate/options.js';
import { type RemoteLimits, type RemoteStore, type Turn } from '../core/remote.js';
import { hasMethod } from '../core/values.js';
import { Bus } from './transport/bus.js';
import { RedisCache } from './cache/cache.js';
import { driverFor, type RedisClient } from './transport/client.js';
import { Connection } from './transport/connection.js';
import type { Serializer } from './cache/format.js';
import { failClosed, lock, pace } from './limits/limits.js';
import { Invalidator } from './cache/invalidator.js';
import type { Link } from './link.js';
import { digest, Names } from './names.js';

/** The options of `redisStore`. */
export interface RedisStoreOptions {
  /** Starts the name of every key and of the channel. Default `'bedeck:'`. */
  prefix?: string;
  /** How long to wait for each answer from Redis. Default 250. */
  timeout?: number;
  /** Stores results that the built-in encoding refuses, such as entities. */
  serializer?: Serializer;
}

/** The `store` for decorators that hold across processes. */
export type RedisStore = RemoteStore;

const RULES: Rules<RedisStoreOptions> = {
  // In a cluster, empty braces would send an entry and its lease to different nodes.
  prefix: [
    'up to 1,000 characters without "{}"',
    (value) => typeof value === 'string' && value.length <= 1000 && !value.includes('{}'),
  ],
  timeout: PERIOD,
  serializer: [
    'an object with stringify(value) and parse(text)',
    (value) => hasMethod(value, 'stringify') && hasMethod(value, 'parse'),
  ],
};

class Store implements RemoteStore, RemoteCaches, RemoteLimits, Tagged, Link {
  readonly kind = 'bedeck/remote';
  readonly digest = digest;
  readonly connection: Connection;
  readonly bus: Bus;
  readonly names: Names;
  readonly invalidator: Invalidator;
  readonly serializer: Serializer | undefined;
  readonly runners: Link['runners'] = new Map();
  private readonly caches = new WeakMap<CachePolicy, RedisCache>();

  constructor(
    client: RedisClient,
    { prefix = 'bedeck:', timeout = 250, serializer }: RedisStoreOptions,
  ) {
    const driver = driverFor(client);
    this.connection = new Connection(driver, timeout);
    this.names = new Names(prefix);
    this.bus = new Bus(driver, this.connection, this.names.channel);
    this.invalidator = new Invalidator(this.connection, this.names.channel);
    this.serializer = serializer;
    registry.stores.add(this);
  }

  engineFor(policy: CachePolicy): RedisCache {
    let cache = this.caches.get(policy);
    if (!cache) {
      this.caches.set(policy, (cache = new RedisCache(this, policy)));
      this.bus.listen(cache);
    }
    return cache;
  }

  lock(turn: Turn, limit: number): Promise<number> {
    return lock(this, turn, limit).catch((error: unknown) => failClosed(turn, error));
  }

  pace(turn: Turn, limit: number, per: number): Promise<number> {
    return pace(this, turn, limit, per).catch((error: unknown) => failClosed(turn, error));
  }

  dropTag(tag: string): Promise<unknown> {
    const cleared = (this.bus.listeners as RedisCache[]).filter(({ wholeTag }) => wholeTag === tag);
    for (const cache of cleared) cache.entries.clear();
    return this.invalidator.dropIndex(this.names.index(tag)).catch((error: unknown) => {
      report(cleared[0]?.layer ?? createLayer('redisStore'), undefined, error, 'store-error');
      throw error;
    });
  }

  async close(): Promise<void> {
    registry.stores.delete(this);
    const released = this.connection.close();
    this.bus.close();
    await Promise.all([released, this.invalidator.settled()]);
  }
}

/** A store on the user's own connected node-redis or ioredis client. Close it when done. */
export function redisStore(client: RedisClient, options?: RedisStoreOptions): RedisStore {
  return new Store(client, checkOptions({ label: 'redisStore' }, options, RULES));
}
