import { trySync } from '../../core/call/callbacks.js';
import { now } from '../../core/call/clock.js';
import { isDrop } from '../../core/call/drops.js';
import { check } from '../../core/decorate/options.js';
import { numberFrom } from '../../core/decorate/settings.js';
import { report } from '../../core/events.js';
import type { CacheSettings, Request } from './policy.js';

// The one model of a result's age, for memory, users' stores and Redis. `expires` is the end of its
// `ttl`, or `undefined` for never, and `time` is the present by the same clock: by default,
// the process's own.

/** A `stale` result is served while a refresh runs. An `expired` one can at most mask an error. */
export type Freshness = 'fresh' | 'stale' | 'expired';

export function isFresh(expires: number | undefined, time?: number, grace = 0): boolean {
  return expires === undefined || (time ?? now()) < expires + grace;
}

export function freshnessOf(
  expires: number | undefined,
  time: number,
  { stale }: CacheSettings,
): Freshness {
  if (isFresh(expires, time)) return 'fresh';
  return isFresh(expires, time, stale) ? 'stale' : 'expired';
}

/** How long after it expires a result is still of some use. */
export function graceOf({ stale, staleIfError }: CacheSettings): number {
  return Math.max(stale, staleIfError);
}

/** Whether callers get an expired result in place of this error. */
export function masksError(
  { policy, self }: Request,
  expires: number | undefined,
  time: number,
  error: unknown,
): boolean {
  const { staleIfError } = policy.settingsOf(self);
  return staleIfError > 0 && isFresh(expires, time, staleIfError) && !isDrop(policy.layer, error);
}

/** The `ttl` of a result. A faulty function is reported, and gives `0`. */
export function ttlOf({ policy: { layer, ttl }, self }: Request, value: unknown): number {
  if (typeof ttl === 'number') return ttl;
  try {
    const ms = numberFrom(ttl.call(self, value));
    check(layer, 'the result of ttl', ms, ['a number', () => ms === +(ms as number)]);
    return ms as number;
  } catch (error) {
    report(layer, self, error, 'error', 'ttl failed or gave no number, so a result was not kept');
    return 0;
  }
}

/** How long to keep a new result as fresh: `0` or less for not at all, as when `keepIf` declines. */
export function lifetimeOf(request: Request, value: unknown): number {
  const { layer, keepIf } = request.policy;
  return !keepIf || trySync(layer, keepIf, request.self, [value]) ? ttlOf(request, value) : 0;
}

/** The moment at which a result expires, if it does. */
export function expiryOf(lifetime: number, from: number): number | undefined {
  return lifetime === Infinity ? undefined : from + lifetime;
}
