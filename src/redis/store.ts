import type { CachePolicy } from '../cache/engine/policy.js';
import { registry, type Tagged } from '../cache/engine/registry.js';
import type { RemoteCaches } from '../cache/stores/remote-engines.js';
import { emit, report } from '../core/events.js';
import type { RemoteLimits, RemoteStore, Turn } from '../core/remote.js';
import { RedisCache } from './cache/cache.js';
import { Classes } from './cache/classes.js';
import { Codec } from './cache/format.js';
import { invalidateTag } from './cache/invalidations.js';
import { Invalidator } from './cache/invalidator.js';
import { Runners } from './cache/runners.js';
import { digest } from './digest.js';
import { lock } from './limits/lock.js';
import { pace } from './limits/rate-limit.js';
import { Names } from './names.js';
import type { RedisStoreOptions } from './options.js';
import type { StoreParts } from './parts.js';
import { Bus } from './transport/bus.js';
import { Releases } from './transport/releases.js';

/** The `store` for decorators that hold across processes. */
export type RedisStore = RemoteStore;

/** Makes the parts of a store that depend on where it keeps things. */
type Connect = (names: Names, bus: Bus) => Pick<StoreParts, 'backend' | 'format1'>;

/** Reports a failure of Redis, and then fails the call with it. */
function failClosed({ layer, call }: Turn, error: unknown): never {
  report(layer, call.self, error, 'store-error');
  throw error;
}

/** What decorators see of Redis, or of the memory that stands in for it. */
export class Store implements RemoteStore, RemoteCaches, RemoteLimits, Tagged {
  readonly kind = 'bedeck/remote';
  readonly digest = digest;
  private readonly parts: StoreParts;
  private readonly caches = new WeakMap<CachePolicy, RedisCache>();

  constructor(
    { prefix = 'bedeck:', classes = {}, serializer }: RedisStoreOptions,
    connect: Connect,
  ) {
    const names = new Names(prefix);
    const bus = new Bus();
    const { backend, format1 } = connect(names, bus);
    this.parts = {
      backend,
      format1,
      names,
      bus,
      codec: new Codec(new Classes(classes), serializer),
      invalidator: new Invalidator(backend, bus),
      releases: new Releases(),
      runners: new Runners(),
    };
    registry.stores.add(this);
  }

  engineFor(policy: CachePolicy): RedisCache {
    let cache = this.caches.get(policy);
    if (!cache) this.caches.set(policy, (cache = new RedisCache(this.parts, policy)));
    return cache;
  }

  lock(turn: Turn, limit: number): Promise<number> {
    return lock(this.parts, turn, limit).catch((error: unknown) => failClosed(turn, error));
  }

  pace(turn: Turn, limit: number, per: number): Promise<number> {
    return pace(this.parts, turn, limit, per).catch((error: unknown) => failClosed(turn, error));
  }

  dropTag(tag: string): Promise<unknown> {
    return invalidateTag(this.parts, tag).catch((error: unknown) => {
      // Not reported: whoever asked is given the error.
      emit(this.parts.bus.layer, 'store-error', { error });
      throw error;
    });
  }

  async close(): Promise<void> {
    const { backend, bus, invalidator, releases } = this.parts;
    registry.stores.delete(this);
    backend.close();
    bus.wakeAll();
    await Promise.all([releases.close(), invalidator.close()]);
  }
}
