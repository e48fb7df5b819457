import type { Call } from './call/call.js';
import type { Layer } from './decorate/layer.js';
import { check, misuse } from './decorate/options.js';
import type { Fn } from './types.js';
import { hasMethod } from './values.js';
import { warn } from './warnings.js';

/** A store that several processes share, made by `redisStore` of `bedeck/redis`. */
export interface RemoteStore {
  readonly kind: 'bedeck/remote';
  /** Releases what the store opened. The client that it was given stays open. */
  close(): Promise<void>;
}

/** A store, or the way to find it on the instance. */
export type StoreOf<This, S> = S | ((this: This, instance: This) => S);

/** What a decorator takes to hold across processes. */
export interface RemoteOptions<N = number> {
  /** Names the shared state, and is required with Redis. Members that give one name share it. */
  namespace?: string;
  /** How long a process that has died keeps others waiting. Default 10,000. */
  lease?: N;
}

/** A call that asks for its turn under a lock or a rate limit. */
export interface Turn {
  readonly layer: Layer;
  readonly call: Call;
  readonly namespace: string;
  /** The length of its leases, in whole milliseconds. */
  readonly lease: number;
  /** What `digest` made of the call's key. */
  readonly digest: string;
  /** The longest that it may wait. */
  readonly patience: number;
}

/** The side of a remote store that locks and limits use. A turn gives `0`, or if refused the wait. */
export interface RemoteLimits {
  digest(layer: Layer, parts: readonly unknown[]): string;
  lock(turn: Turn, limit: number): Promise<number>;
  pace(turn: Turn, limit: number, per: number): Promise<number>;
}

/** The length of a lease in whole milliseconds, given the option. */
export function leaseFrom(lease = 10_000): number {
  return Math.ceil(lease);
}

export function isRemote(value: unknown): value is RemoteStore {
  return (value as RemoteStore | undefined)?.kind === 'bedeck/remote';
}

/** The way to an instance's remote store, for a layer that was given a `namespace`. */
export function remoteStoreFor<Side>(
  layer: Layer,
  { store, namespace, scope }: { store?: unknown; namespace?: string; scope?: string },
): (self: unknown) => Side {
  if (!namespace) misuse(layer, 'with Redis it needs a namespace, as class names can be minified');
  if (namespace.length > 200) misuse(layer, 'a namespace has at most 200 characters', RangeError);
  if (scope === 'instance') {
    const advice = 'remove scope, and to keep instances apart put their id in the key';
    warn(layer, 'scope', `on Redis all instances share a namespace, whatever its scope; ${advice}`);
  }
  const checked = (found: unknown): Side => {
    check(layer, 'with a namespace, its store', found, ['a redisStore', isRemote]);
    if (!hasMethod(found, 'engineFor')) misuse(layer, 'its store is of another version of bedeck');
    return found as Side;
  };
  if (typeof store === 'function') return (self) => checked((store as Fn).call(self, self));
  checked(store);
  return () => store as Side;
}
