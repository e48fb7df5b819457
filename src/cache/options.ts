import { type BypassOptions, SHARING_RULES, type SharingOptions } from '../core/call/sharing.js';
import {
  COUNT,
  DURATION,
  FUNCTION,
  type Rule,
  type Rules,
  SCOPE,
} from '../core/decorate/options.js';
import { setting } from '../core/decorate/settings.js';
import type { RemoteOptions } from '../core/remote.js';
import type { ErrorOptions, Fn, KeyOptions } from '../core/types.js';

/** Names under which results can be invalidated: fixed, or derived from the arguments. */
export type Tags<This = unknown, A extends unknown[] = never> =
  readonly string[] | Fn<This, A, readonly string[]>;

/** How long to keep a result, in milliseconds: fixed, or derived from the result. */
export type Ttl<This = unknown, V = unknown, N = number> =
  | number
  // A method's parameter is bivariant, so it may be annotated where the result cannot be inferred.
  | { ttl(this: This, result: V): [N] extends [number] ? number : number | string }['ttl'];

/** What every decorator takes that shares a run among the calls of one key. */
export interface SingleFlightOptions<This = unknown, A extends unknown[] = never, V = unknown>
  extends KeyOptions<This, A>, SharingOptions<This, V>, BypassOptions<This, A> {}

/** What every cache takes. */
export interface CacheOptions<
  This = unknown,
  A extends unknown[] = never,
  V = unknown,
  N = number,
> extends SingleFlightOptions<This, A, V> {
  /** How long a result is kept. Default: for ever. `0` keeps nothing. */
  ttl?: Ttl<This, V, N>;
  /** How many results each owner keeps; the least recently used go first. Default 10,000. */
  max?: N;
  /** Tags for `invalidateTags` and `@Invalidates`. */
  tags?: Tags<This, A>;
}

/** What `@PromiseCache` does with old and unwanted results. */
export interface FreshnessOptions<
  This = unknown,
  V = unknown,
  N = number,
> extends ErrorOptions<This> {
  /** For so long after expiry, answer at once with the old value while one refresh runs. */
  stale?: N;
  /** For so long after expiry, answer with the old value if the run fails. */
  staleIfError?: N;
  /** Keeps a result only if this returns true. Its callers get it either way. */
  keepIf?: (this: This, result: V) => unknown;
}

/** A tier in memory before a remote store. */
export interface LocalOptions<N = number> {
  /** How long a result is answered from memory, at most. Default: until it expires. */
  ttl?: N;
  /** How many results it holds. Default 10,000. */
  max?: N;
}

/** What `@PromiseCache` takes only with a remote store. */
export interface RemoteCacheOptions<N = number> extends RemoteOptions<N> {
  /** Answers hot keys from memory. Invalidations reach it by pub/sub. */
  local?: LocalOptions<N>;
  /** Names the shape of the results. An entry of another version is a miss. */
  version?: string | number;
  /** How long to wait for another's run before running too. Default: three leases. */
  maxWait?: N;
}

export const TAGS: Rule = [
  'an array of strings, or a function that returns one',
  (value) => typeof value === 'function' || isTagList(value),
];

export const TTL: Rule = [
  `${DURATION[0]}, or a function of the result`,
  (value) => typeof value === 'function' || DURATION[1](value),
];

export const SINGLE_FLIGHT_RULES: Rules<SingleFlightOptions> = {
  key: FUNCTION,
  scope: SCOPE,
  ...SHARING_RULES,
  bypass: FUNCTION,
};

export const CACHE_RULES: Rules<CacheOptions> = {
  ttl: TTL,
  max: setting(COUNT),
  tags: TAGS,
  ...SINGLE_FLIGHT_RULES,
};

export function isTagList(value: unknown): value is readonly string[] {
  return Array.isArray(value) && value.every((tag) => typeof tag === 'string');
}
