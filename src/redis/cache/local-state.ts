import { randomUUID } from 'node:crypto';
import type { CachePolicy } from '../../cache/engine/policy.js';
import type { Layer } from '../../core/decorate/layer.js';
import type { StoreParts } from '../parts.js';
import type { Listener } from '../transport/bus.js';
import type { Addresses } from './address.js';
import { LocalTier } from './local-tier.js';
import type { Lookup } from './lookup.js';
import { OpenLookups } from './open-lookups.js';

/** What one member holds in this process, which follows the changes that any process makes. */
export class LocalState implements Listener {
  readonly layer: Layer;
  /** Names the member in messages, so that it can ignore its own. */
  readonly origin = randomUUID();
  readonly tier: LocalTier;
  /** The lookups that callers started, and may join. */
  readonly lookups = new OpenLookups();
  /** The lookups that replace an entry, which callers are still served meanwhile. */
  readonly refreshes = new OpenLookups();

  constructor(
    private readonly store: StoreParts,
    policy: CachePolicy,
    private readonly addresses: Addresses,
  ) {
    this.layer = policy.layer;
    this.tier = new LocalTier(policy, store.backend.subscription);
    store.bus.listen(this);
  }

  /** Brings the local tier up to date with a lookup that is about to resolve. */
  onResult(lookup: Lookup): void {
    const { key } = lookup.address;
    if (this.refreshes.has(lookup)) {
      // What another lookup has read by now may be the old result.
      this.lookups.onEntryChange(key, this.origin);
      this.tier.keep(lookup);
    } else if (this.lookups.has(lookup)) {
      this.tier.keep(lookup);
    } else if (lookup.runningSince !== undefined) {
      // It may have written, and its message will be ignored.
      this.tier.remove(key);
    }
  }

  /** Keeps later calls from joining a lookup, and its result out of the local tier. */
  detach(lookup: Lookup): void {
    this.lookups.remove(lookup);
    this.refreshes.remove(lookup);
  }

  onChange(key: string, cause: string): void {
    const { addresses, lookups, refreshes, tier } = this;
    if (this.store.names.isStamp(key)) {
      lookups.onStampInvalidated(key);
      refreshes.onStampInvalidated(key);
      if (key === addresses.namespaceStamp) tier.entries.clear();
      else tier.entries.dropTag(key);
    } else if (cause !== this.origin && addresses.includes(key)) {
      lookups.onEntryChange(key, cause);
      refreshes.onEntryChange(key, cause);
      tier.remove(key);
    }
  }

  onGap(): void {
    this.lookups.clear();
    this.refreshes.clear();
    this.tier.clear();
  }
}
