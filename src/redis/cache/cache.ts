import { randomUUID } from 'node:crypto';
import { Cache } from '../../cache/cache.js';
import type { Policy } from '../../cache/policy.js';
import { expiry, isFresh } from '../../cache/entry.js';
import { namespaceTag } from '../../cache/registry.js';
import type { LocalOptions, RemoteCache, RemoteCacheOptions } from '../../cache/remote.js';
import type { Call } from '../../core/call/call.js';
import { emit, report } from '../../core/events.js';
import type { Invoke } from '../../core/decorate/layer.js';
import type { Run } from '../../core/call/run.js';
import { INVALIDATED, type Listener } from '../transport/bus.js';
import { asStoreError } from '../transport/connection.js';
import type { Link } from '../link.js';
import { Lookup } from './lookup.js';
import { digest } from '../names.js';

const RECENT_KEYS = 1000;

/** One member's view of a namespace. In memory it keeps the pending lookups and the local tier. */
export class RedisCache extends Cache implements RemoteCache, Listener {
  readonly origin = randomUUID();
  readonly local: LocalOptions | undefined;
  /** The tag of its whole namespace. */
  readonly wholeTag: string;
  /** The keys that this process is refreshing. */
  readonly refreshing = new Set<string>();
  private readonly family: string;
  private readonly addresses = new Map<unknown, readonly string[]>();
  private readonly lookups = new Map<string, Lookup>();

  constructor(
    readonly link: Link,
    policy: Policy,
    readonly next: Invoke,
  ) {
    super(policy);
    const { namespace, local }: RemoteCacheOptions = this.layer.options;
    this.plain = false;
    this.local = local;
    this.wholeTag = namespaceTag(namespace!);
    this.family = link.names.family('cache', namespace!);
  }

  answer(self: unknown, args: unknown[], parent: Run | undefined): unknown {
    const entry = this.entryFor(self, args);
    if (entry.call) return this.join(entry.call, self, parent);
    if (entry.kept && isFresh(entry)) {
      this.link.bus.verify();
      this.hit(entry);
      return entry.value;
    }

    const key = entry.key as string;
    const call = this.begin(entry, self, args);
    this.empty(entry);
    const lookup = new Lookup(this, key, entry.tags ?? [], call, self, args);
    const finish = call.onClose!;
    if (this.local) this.lookups.set(key, lookup);
    call.onClose = () => {
      if (this.local && this.lookups.get(key) === lookup) this.lookups.delete(key);
      lookup.abandon();
      finish();
    };
    call.join(self, parent);
    call.perform(
      () => lookup.result(),
      self,
      args,
      (value) => {
        const { expires, current } = lookup;
        if (this.local && expires && current && current === this.link.bus.live) {
          this.keep(
            entry,
            call.promise,
            expiry(Math.min(expires - Date.now(), this.local.ttl ?? Infinity)),
          );
        }
        call.resolve(value);
      },
    );
    return call.promise;
  }

  indexesFor(tags: readonly string[]): string[] {
    return [this.wholeTag, ...tags].map((tag) => this.link.names.index(tag));
  }

  heard(key: string, cause: string): void {
    if (cause === this.origin || !key.startsWith(this.family)) return;
    const entry = this.table.get([key]);
    const lookup = this.lookups.get(key);
    if (lookup) lookup.current = undefined;
    if (entry && (cause === INVALIDATED || !entry.call)) this.remove(entry);
  }

  onSubscriptionLost(wasLive: boolean, error: unknown): void {
    if (wasLive) this.wipe();
    if (error) this.complain(undefined, asStoreError('The subscription to Redis dropped', error));
  }

  /** Keeps later calls from joining a run. */
  detach(key: string, call: Call): void {
    const entry = this.table.get([key]);
    if (entry?.call === call) this.remove(entry);
  }

  override clear(): Promise<unknown> {
    return this.link.dropTag(this.wholeTag);
  }

  override invalidate(self: unknown, args: unknown[]): Promise<unknown> {
    const key = this.partsOf(self, args)[0] as string;
    for (const listener of this.link.bus.listeners) listener.heard(key, INVALIDATED);
    emit(this.layer, 'invalidate');
    return this.link.invalidator.dropEntry(key).catch((error: unknown) => {
      this.complain(self, error);
      throw error;
    });
  }

  override dispose(self: unknown): void {
    super.dispose(self, false);
  }

  complain(self: unknown, error: unknown): void {
    report(this.layer, self, error, 'store-error');
  }

  protected override addressOf(parts: readonly unknown[]): readonly unknown[] {
    // Hashing is a good part of a hit, so the names of recent simple keys are remembered.
    const [part] = parts;
    const simple =
      parts.length === 1 &&
      (typeof part === 'string' ? part.length < 256 : typeof part === 'number');
    let address = simple ? this.addresses.get(part) : undefined;
    if (address) return address;
    address = [`${this.family}{${digest(this.layer, parts)}}`];
    if (this.addresses.size >= RECENT_KEYS) this.addresses.clear();
    if (simple) this.addresses.set(part, address);
    return address;
  }
}
