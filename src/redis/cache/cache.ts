import { CacheCalls } from '../../cache/engine/cache-calls.js';
import type { CachePolicy, Engine, Request } from '../../cache/engine/policy.js';
import type { Call, Handler } from '../../core/call/call.js';
import { now } from '../../core/call/clock.js';
import { isDrop } from '../../core/call/drops.js';
import type { Run } from '../../core/call/run.js';
import { checkShareable } from '../../core/call/sharing.js';
import { StoreError } from '../../core/errors/store.js';
import { emit, report } from '../../core/events.js';
import { noop } from '../../core/values.js';
import type { StoreParts } from '../parts.js';
import { asStoreError } from '../transport/errors.js';
import { Addresses } from './address.js';
import { invalidateEntry, invalidateStamp, invalidateTag } from './invalidations.js';
import { LocalState } from './local-state.js';
import { Lookup, type LookupOwner } from './lookup.js';
import type { Reading } from './read.js';

// What warnings say.
const SERVED_STALE = 'a run failed, and a stale result was served';
const CANNOT_STORE =
  "a result cannot be stored, as when its class is not among the store's classes (docs/redis.md)";

/** The engine of one member on one store. Its callers in this process share a lookup for each key. */
export class RedisCache extends CacheCalls implements Engine, LookupOwner {
  readonly local: LocalState;
  private readonly addresses: Addresses;

  constructor(
    readonly store: StoreParts,
    policy: CachePolicy,
  ) {
    const addresses = new Addresses(store.names, policy);
    const local = new LocalState(store, policy, addresses);
    super(policy, local.tier.entries);
    this.addresses = addresses;
    this.local = local;
  }

  answer(request: Request, parent: Run | undefined): unknown {
    const key = this.addresses.keyOf(request);
    const kept = this.local.tier.get(key);
    if (kept) {
      this.hit();
      return kept;
    }
    const pending = this.local.lookups.joinable(key);
    if (pending) {
      const isCurrent = pending.isCurrent();
      if (isCurrent === true) return this.joinRun(pending.call, request.self, parent);
      const own = new Lookup(this, request, this.addresses.of(request, key));
      this.join(own.call, request.self, parent);
      if (own.call.open) this.joinOrFind(own, pending, isCurrent);
      return own.call.promise;
    }
    if (this.store.runners.isSuperCall(key, request)) return this.bypass(request, parent);

    const lookup = new Lookup(this, request, this.addresses.of(request, key));
    const { call } = lookup;
    this.local.lookups.add(lookup);
    this.join(call, request.self, parent);
    if (call.open) this.find(lookup);
    return call.promise;
  }

  refresh(request: Request): unknown {
    const lookup = new Lookup(this, request, this.addresses.of(request));
    const { call, address } = lookup;
    // Unless Redis takes the new result, it must not go on serving the old one.
    const invalidate = (firstAttempt?: () => Promise<void>): Promise<void> =>
      invalidateEntry(this.store, address.key, this.addresses.namespaceStamp, firstAttempt);
    const seizing = invalidate(() => lookup.seize()).catch((error) => lookup.giveUp(error));
    this.local.refreshes.add(lookup);
    this.join(call, request.self, undefined);
    // Whoever asks for a refresh must hear that it failed, so no old result masks that.
    const reject: Handler = (error) => call.reject(error);
    call.waitFor(seizing, () => this.run(lookup, reject, () => invalidate().catch(noop)));
    return call.promise;
  }

  set(request: Request, value: unknown): unknown {
    const lookup = new Lookup(this, request, this.addresses.of(request));
    const { key } = lookup.address;
    const written = invalidateEntry(this.store, key, this.addresses.namespaceStamp, async () => {
      // Deleted first, so that the old result is gone even if the lease is lost.
      await Promise.all([lookup.seize(), this.store.backend.remove(key)]);
      await lookup.write(value);
    });
    this.local.refreshes.add(lookup);
    return this.reporting(request.self, written).finally(() => this.resolve(lookup, value));
  }

  override invalidate(request: Request): unknown {
    const { store, addresses } = this;
    const key = addresses.keyOf(request);
    const invalidations = [invalidateEntry(store, key, addresses.namespaceStamp)];
    // Other processes may have partitions, even if this one has none.
    if (request.partition === undefined) {
      const stamp = store.names.partitionsStamp(key);
      invalidations.push(invalidateStamp(store, stamp, addresses.namespaceStamp));
    }
    emit(this.layer, 'invalidate');
    return this.reporting(request.self, Promise.all(invalidations));
  }

  override clear(): unknown {
    return this.reporting(undefined, invalidateTag(this.store, this.addresses.namespaceTag));
  }

  peek(request: Request): { result: unknown } | undefined {
    const result =
      this.local.tier.get(this.addresses.keyOf(request)) ?? this.pendingRun(request)?.promise;
    return result && { result };
  }

  override pendingRun(request: Request): Call | undefined {
    const key = this.addresses.keyOf(request);
    return (this.local.refreshes.get(key) ?? this.local.lookups.get(key))?.call;
  }

  /** Reads Redis, waits if it must, and then serves or runs. If Redis fails, it runs. */
  private find(lookup: Lookup): void {
    const { call } = lookup;
    const proceed = (): void => this.serveOrRun(lookup);
    const giveUp: Handler = (error) => {
      lookup.giveUp(error);
      proceed();
    };
    const onReading: Handler = (reading) => {
      lookup.accept(reading as Reading);
      const mustWait =
        lookup.freshness === 'expired'
          ? !this.runningRefresh(lookup)
          : !!lookup.settings.local && !lookup.session;
      if (mustWait) call.waitFor(lookup.waitForEntryOrLease(), proceed, giveUp);
      else proceed();
    };
    call.waitFor(lookup.fetch(), onReading, giveUp);
  }

  /** Answers a lookup with the result of another, unless that turns out to be invalidated, or over. */
  private joinOrFind(lookup: Lookup, other: Lookup, isCurrent = other.isCurrent()): void {
    const { call, request, address } = lookup;
    call.andThen(isCurrent, (mayJoin) => {
      if (mayJoin && other.call.open) {
        lookup.follows = other;
        return call.waitFor(this.joinRun(other.call, request.self, call));
      }
      this.local.detach(other);
      const next = this.local.lookups.joinable(address.key);
      if (next && next !== lookup) return this.joinOrFind(lookup, next);
      this.local.lookups.add(lookup);
      this.find(lookup);
    });
  }

  private serveOrRun(lookup: Lookup): void {
    const { freshness, hasLease } = lookup;
    if (!hasLease && freshness !== 'expired') {
      if (freshness === 'stale') this.refreshStale(lookup);
      this.hit();
      return this.resolve(lookup, lookup.found!.value);
    }
    const refresh = hasLease ? undefined : this.runningRefresh(lookup);
    if (refresh) return this.joinOrFind(lookup, refresh);
    this.miss();
    this.run(lookup);
  }

  private runningRefresh({ address }: Lookup): Lookup | undefined {
    const refresh = this.local.refreshes.joinable(address.key);
    return refresh?.runningSince === undefined ? undefined : refresh;
  }

  /** Runs for a stale entry, with no caller, unless this or another process already does. */
  private refreshStale(stale: Lookup): void {
    emit(this.layer, 'stale');
    if (this.local.refreshes.get(stale.address.key)) return;
    const lookup = new Lookup(this, stale.request, stale.address);
    const { call } = lookup;
    this.local.refreshes.add(lookup);
    this.addBackground(call);
    const claiming = lookup.claimStale(stale).catch((error) => lookup.giveUp(error));
    call.waitFor(claiming, () =>
      lookup.hasLease ? this.run(lookup) : call.resolve((lookup.found ?? stale.found)!.value),
    );
  }

  private run(
    lookup: Lookup,
    onError: Handler = (error) => this.fail(lookup, error),
    onNotStored: () => unknown = noop,
  ): void {
    const { call, request, address } = lookup;
    const onValue: Handler = (value) => {
      if (call.joined) checkShareable(this.layer, this.policy, value);
      const writing = lookup.write(value).catch((error: unknown) => {
        lookup.giveUp(error, error instanceof StoreError ? undefined : CANNOT_STORE);
        onNotStored();
      });
      call.waitFor(writing, () => this.resolve(lookup, value));
    };
    if (this.addresses.keyOf(request) !== address.key) {
      this.warnOfChangedKey();
      lookup.release();
      onNotStored();
    }
    lookup.runningSince = now();
    if (lookup.hasLease) call.addCleanUp(this.store.runners.add(address.key, request));
    call.execute(this.policy.next, request.args, onValue, onError);
  }

  private resolve(lookup: Lookup, value: unknown): void {
    this.local.onResult(lookup);
    lookup.call.resolve(value);
  }

  private fail(lookup: Lookup, error: unknown): void {
    const { call, request } = lookup;
    if (!call.callers) {
      if (!isDrop(this.layer, error)) {
        report(this.layer, request.self, error, 'error', 'a refresh failed');
      }
      call.promise.catch(noop);
      return call.reject(error);
    }
    call.waitFor(lookup.masks(error), (masks) => {
      if (!masks) return call.reject(error);
      report(this.layer, request.self, error, 'error', SERVED_STALE);
      emit(this.layer, 'stale');
      call.resolve(lookup.found!.value);
    });
  }

  /** Reports the failure of a verb of `control`, which also rejects with it. */
  private reporting(self: unknown, work: Promise<unknown>): Promise<unknown> {
    return work.catch((cause: unknown) => {
      const error = asStoreError(this.layer.label, cause);
      report(this.layer, self, error, 'store-error');
      throw error;
    });
  }
}
