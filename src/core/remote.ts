import type { Call } from './call/call.js';
import type { Layer } from './decorate/layer.js';
import { check, misuse, type Rule, type Rules, TEXT } from './decorate/options.js';
import type { Fn } from './types.js';

/** A store that several processes share, made by `redisStore` of `bedeck/redis`. */
export interface RemoteStore {
  readonly kind: 'bedeck/remote';
  /** Releases what the store opened. The client that it was given stays open. */
  close(): Promise<void>;
}

/** A store, or the way to find it on the instance. */
export type StoreOf<This, S> = S | ((this: This, instance: This) => S);

/** What a decorator takes to hold across processes. */
export interface RemoteOptions {
  /** Names the shared state, and is required with Redis. Members that give one name share it. */
  namespace?: string;
  /** How long a process that has died keeps others waiting. Default 10,000. */
  lease?: number;
}

/** A call that asks for its turn under a lock or a rate limit. */
export interface Turn {
  readonly layer: Layer;
  readonly call: Call;
  readonly self: unknown;
  /** What `digest` made of the call's key. */
  readonly digest: string;
  /** The longest that it may wait. */
  readonly patience: number;
}

/** The side of a remote store that locks and limits use. A turn gives `0`, or if refused the wait. */
export interface RemoteGates {
  digest(layer: Layer, parts: readonly unknown[]): string;
  lock(turn: Turn, limit: number): Promise<number>;
  pace(turn: Turn, limit: number, per: number): Promise<number>;
}

export function isRemote(value: unknown): value is RemoteStore {
  return (value as RemoteStore | undefined)?.kind === 'bedeck/remote';
}

export const PERIOD: Rule = [
  'milliseconds, more than 0',
  (value) => Number.isFinite(value) && (value as number) > 0,
];

export const REMOTE_RULES: Rules<RemoteOptions> = { namespace: TEXT, lease: PERIOD };

/** The way to an instance's remote store, for a layer that was given a `namespace`. */
export function remoteFinder<Side>(layer: Layer): (self: unknown) => Side {
  const { store, namespace } = layer.options as RemoteOptions & { store?: unknown };
  if (!namespace) misuse(layer, 'with Redis it needs a namespace, as class names can be minified');
  if (namespace.length > 200) misuse(layer, 'a namespace has at most 200 characters', RangeError);
  const checked = (found: unknown): Side => {
    check(layer, 'with a namespace, its store', found, ['a redisStore', isRemote]);
    return found as Side;
  };
  if (typeof store === 'function') return (self) => checked((store as Fn).call(self, self));
  checked(store);
  return () => store as Side;
}
