import { registry } from '../../cache/engine/registry.js';
import { now } from '../../core/call/clock.js';
import { INVALIDATED } from '../transport/bus.js';
import type { Lookup } from './lookup.js';

/** The lookup under way for each key, until it ends or something invalidates it. */
export class OpenLookups {
  private readonly lookups = new Map<string, Lookup>();
  private epoch = registry.epoch;

  add(lookup: Lookup): void {
    this.catchUp();
    this.lookups.set(lookup.address.key, lookup);
    lookup.call.addCleanUp(() => this.remove(lookup));
  }

  has(lookup: Lookup): boolean {
    return this.get(lookup.address.key) === lookup;
  }

  get(key: string): Lookup | undefined {
    this.catchUp();
    return this.lookups.get(key);
  }

  /** One that a caller may join: not a run that has outlasted `maxWait`, and may hang. */
  joinable(key: string): Lookup | undefined {
    const lookup = this.get(key);
    const since = lookup?.runningSince;
    return since === undefined || now() - since <= lookup!.settings.maxWait ? lookup : undefined;
  }

  remove(lookup: Lookup): void {
    if (this.has(lookup)) this.lookups.delete(lookup.address.key);
  }

  /** An entry has been invalidated, written or released. */
  onEntryChange(key: string, cause: string): void {
    const lookup = this.lookups.get(key);
    if (lookup && cause.startsWith(INVALIDATED)) this.remove(lookup);
    else if (lookup) lookup.session = undefined;
  }

  onStampInvalidated(key: string): void {
    for (const lookup of this.lookups.values()) {
      if (lookup.address.stampKeys.includes(key)) this.remove(lookup);
      else lookup.heardOfOtherStamp = true;
    }
  }

  clear(): void {
    this.lookups.clear();
  }

  /** Applies a `clearCaches()` that came since it was last used. */
  private catchUp(): void {
    if (registry.clearedAt > this.epoch) this.clear();
    this.epoch = registry.epoch;
  }
}
