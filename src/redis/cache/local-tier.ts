import { Entries } from '../../cache/engine/entries.js';
import { NONE } from '../../cache/engine/entry.js';
import { isFresh } from '../../cache/engine/freshness.js';
import type { CachePolicy } from '../../cache/engine/policy.js';
import { now } from '../../core/call/clock.js';
import type { Subscription } from '../transport/backend.js';
import type { Lookup } from './lookup.js';

/** The results that a member answers from memory, while it would hear of any change to them. */
export class LocalTier {
  /** Each is kept under its key in Redis, and tagged with the keys of its stamps. */
  readonly entries: Entries;
  private isUsed = false;

  constructor(
    policy: CachePolicy,
    private readonly subscription: Subscription,
  ) {
    this.entries = new Entries(policy);
  }

  /** The promise of a fresh result, if there is one to be trusted. */
  get(key: string): Promise<unknown> | undefined {
    if (!this.isUsed) return undefined;
    const time = this.entries.sweep();
    const entry = this.entries.find([key]);
    if (!entry || entry.result === NONE || !isFresh(entry.expires, time)) return undefined;
    if (!this.subscription.isProven()) return undefined;
    this.entries.touch(entry);
    return entry.result as Promise<unknown>;
  }

  /** Keeps what a lookup is about to resolve with, if that is known to be what Redis holds. */
  keep(lookup: Lookup): void {
    const { entries } = this;
    const { found, session, settings, address, call } = lookup;
    if (!settings.local) return;
    this.remove(address.key);
    if (!found || !session || session !== this.subscription.session) return;
    // The entry of another writer may have stamps that the lookup was not listening for.
    const hasOtherStamps = found.stampKeys.some((key) => !address.stampKeys.includes(key));
    if (hasOtherStamps && lookup.heardOfOtherStamp) return;
    const lifetime = Math.min(found.expires - Date.now(), settings.local.ttl ?? Infinity);
    if (lifetime <= 0) return;

    this.isUsed = true;
    const request = { ...lookup.request, tags: found.stampKeys };
    const entry = entries.take([address.key]);
    entries.attach(entry, call, request);
    entries.keep(entry, request, call.promise, found.value, now() + lifetime);
  }

  clear(): void {
    if (this.isUsed) this.entries.clear();
  }

  remove(key: string): void {
    const entry = this.entries.find([key]);
    if (entry) this.entries.remove(entry);
  }
}
