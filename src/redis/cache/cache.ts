import { randomUUID } from 'node:crypto';
import { CacheCalls, promiseToKeep } from '../../cache/engine/cache-calls.js';
import { Entries } from '../../cache/engine/entries.js';
import { NONE } from '../../cache/engine/entry.js';
import { isFresh } from '../../cache/engine/freshness.js';
import type { CachePolicy, Engine, Request } from '../../cache/engine/policy.js';
import { namespaceTag } from '../../cache/engine/registry.js';
import type { Call } from '../../core/call/call.js';
import { now } from '../../core/call/clock.js';
import type { Run } from '../../core/call/run.js';
import { misuse } from '../../core/decorate/options.js';
import { emit, report } from '../../core/events.js';
import { inPartition } from '../../keys/key.js';
import { INVALIDATED, type Listener } from '../transport/bus.js';
import { asStoreError } from '../transport/connection.js';
import type { Link } from '../link.js';
import { Lookup } from './lookup.js';
import { digest } from '../names.js';

/** One member's view of a namespace. In memory it keeps the pending lookups and the local tier. */
export class RedisCache extends CacheCalls implements Engine, Listener {
  readonly origin = randomUUID();
  /** The tag of its whole namespace. */
  readonly wholeTag: string;
  /** The refreshes that this process is running, by key. */
  readonly refreshing = new Map<string, Call>();
  private readonly family: string;
  private readonly lookups = new Map<string, Lookup>();

  constructor(
    readonly link: Link,
    policy: CachePolicy,
  ) {
    super(policy, new Entries(policy));
    this.wholeTag = namespaceTag(policy.namespace!);
    this.family = link.names.family('cache', policy.namespace!);
  }

  answer(request: Request, parent: Run | undefined): unknown {
    const { entries } = this;
    const { self, args } = request;
    const key = this.keyOf(request);
    const time = entries.sweep();
    const entry = entries.take([key]);
    if (entry.call) return this.joinRun(entry.call, self, parent);
    if (entry.kept && isFresh(entry.expires, time)) {
      this.link.bus.verify();
      entries.touch(entry);
      this.hit();
      return entry.result;
    }

    const call = this.openRun(entry, request);
    const { promise } = call;
    const { local } = this.policy.settingsOf(self);
    entries.deleteResult(entry);
    const lookup = new Lookup(this, key, request, call);
    if (local) this.lookups.set(key, lookup);
    call.addCleanUp(() => {
      if (local && this.lookups.get(key) === lookup) this.lookups.delete(key);
      lookup.abandon();
    });
    this.join(call, self, parent);
    call.execute(
      (_self, given) => lookup.result(given),
      args,
      (value) => {
        const { expires, current } = lookup;
        if (local && expires && current && current === this.link.bus.live && entry.call === call) {
          const lifetime = Math.min(expires - Date.now(), local.ttl ?? Infinity);
          entries.keep(entry, request, promiseToKeep(value), value, now() + lifetime);
        }
        call.resolve(value);
      },
    );
    return promise;
  }

  refresh(): never {
    return misuse(this.layer, 'a remote store cannot refresh');
  }

  set(): never {
    return misuse(this.layer, 'a remote store cannot set');
  }

  peek(request: Request): { result: unknown } | undefined {
    const kept = this.entries.peek([this.keyOf(request)]);
    const result = kept === NONE ? this.pendingRun(request)?.promise : kept;
    return result ? { result } : undefined;
  }

  override pendingRun(request: Request): Call | undefined {
    const key = this.keyOf(request);
    return this.entries.find([key])?.call ?? this.refreshing.get(key);
  }

  indexesFor(tags: readonly string[]): string[] {
    return [this.wholeTag, ...tags].map((tag) => this.link.names.index(tag));
  }

  heard(key: string, cause: string): void {
    if (cause === this.origin || !key.startsWith(this.family)) return;
    const entry = this.entries.find([key]);
    const lookup = this.lookups.get(key);
    if (lookup) lookup.current = undefined;
    if (entry && (cause === INVALIDATED || !entry.call)) this.entries.remove(entry);
  }

  onSubscriptionLost(wasLive: boolean, error: unknown): void {
    if (wasLive) this.entries.clear();
    if (error) this.complain(undefined, asStoreError('The subscription to Redis dropped', error));
  }

  /** Keeps later calls from joining a run. */
  detach(key: string, call: Call): void {
    const entry = this.entries.find([key]);
    if (entry?.call === call) this.entries.remove(entry);
  }

  override clear(): Promise<unknown> {
    return this.link.dropTag(this.wholeTag);
  }

  override invalidate(request: Request): Promise<unknown> {
    if (request.partition === undefined && this.policy.isPartitioned()) return this.clear();
    const key = this.keyOf(request);
    for (const listener of this.link.bus.listeners) listener.heard(key, INVALIDATED);
    emit(this.layer, 'invalidate');
    return this.link.invalidator.dropEntry(key).catch((error: unknown) => {
      this.complain(request.self, error);
      throw error;
    });
  }

  complain(self: unknown, error: unknown): void {
    report(this.layer, self, error, 'store-error');
  }

  private keyOf({ partition, key }: Request): string {
    return `${this.family}{${digest(this.layer, inPartition(partition, key))}}`;
  }
}
