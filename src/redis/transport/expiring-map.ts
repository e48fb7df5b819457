import { now } from '../../core/call/clock.js';

/** Values that expire, as Redis's keys do, with no timer. */
export class ExpiringMap<V> {
  private readonly items = new Map<string, { readonly value: V; readonly expires: number }>();
  /** What has expired unread is swept whenever the map has doubled. */
  private sweepAt = 64;

  get(key: string): V | undefined {
    return this.msLeft(key) ? this.items.get(key)!.value : undefined;
  }

  /** `0` for a key that is not there. */
  msLeft(key: string): number {
    const left = (this.items.get(key)?.expires ?? 0) - now();
    if (left > 0) return left;
    this.items.delete(key);
    return 0;
  }

  set(key: string, value: V, ms: number): void {
    this.items.set(key, { value, expires: now() + ms });
    if (this.items.size < this.sweepAt) return;
    for (const each of this.items.keys()) this.msLeft(each);
    this.sweepAt = 2 * this.items.size + 64;
  }

  delete(key: string): void {
    this.items.delete(key);
  }
}
