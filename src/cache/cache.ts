import { PendingCalls } from '../core/call/pending-calls.js';
import { Call } from '../core/call/call.js';
import { emit, report } from '../core/events.js';
import { List } from '../core/list.js';
import { check } from '../core/decorate/options.js';
import type { Run } from '../core/call/run.js';
import type { Stats } from '../core/states.js';
import { allArguments, KeyTable } from '../keys/table.js';
import { createEntry, type Entry, isFresh, NONE } from './entry.js';
import type { Policy } from './policy.js';
import { CATCH_UP, enlist, type Reachable, registry } from './registry.js';
import type { Shelf } from './shelf.js';
import { TagIndex, tagsOf } from './tag-index.js';

/** One owner's results and pending runs. */
export class Cache extends PendingCalls implements Reachable {
  private hits = 0;
  private misses = 0;
  private joins = 0;
  private evictions = 0;
  private epoch = registry.epoch;
  protected readonly table: KeyTable<Entry>;
  /** Until the first eviction, a hit only stamps its entry, which costs less than moving it. */
  private ordered = false;
  /** Entries with a result and no run. Only these can be evicted, least recently used first. */
  private readonly idle = new List<Entry>();
  private readonly running = new List<Entry>();
  private index: TagIndex<Entry> | undefined = undefined;
  /** Fixed tags cover all that is in a store, including what this process has never read. */
  private readonly taggedWhole: boolean;
  /** Whether a call's arguments are its address as they stand. */
  protected plain: boolean;

  constructor(
    readonly policy: Policy,
    readonly shelf?: Shelf,
  ) {
    super(policy.layers[0], policy.layers);
    this.table = new KeyTable(this.layer.label);
    this.taggedWhole = !!shelf && Array.isArray(policy.tags);
    this.plain = !shelf && policy.partsOf === allArguments;
    if (!shelf) return;
    const { handle } = (this.index = new TagIndex(this));
    enlist(handle, CATCH_UP);
    if (this.taggedWhole) for (const tag of policy.tags as string[]) enlist(handle, tag);
  }

  /** The entry for a call. A new one must at once be given to `begin` or `keep`, or be removed. */
  entryFor(self: unknown, args: unknown[]): Entry {
    const direct = this.plain && this.epoch === registry.epoch;
    return (direct && this.table.getQuickly(args)) || this.addressedEntry(self, args);
  }

  private addressedEntry(self: unknown, args: unknown[]): Entry {
    const parts = this.partsOf(self, args);
    const entry = this.table.get(parts, createEntry);
    if (this.shelf) entry.address = parts;
    return entry;
  }

  hit(entry?: Entry): void {
    this.hits++;
    if (entry) {
      if (this.ordered) this.promote(entry);
      else entry.usedAt = this.hits;
    }
    emit(this.layer, 'hit');
  }

  miss(): void {
    this.misses++;
    emit(this.layer, 'miss');
  }

  join(call: Call, self: unknown, parent: Run | undefined): Promise<unknown> {
    this.hits++;
    this.joins++;
    const promise = call.join(self, parent);
    emit(this.layer, 'join');
    return promise;
  }

  /** Opens a run for an entry. When it closes, the entry stays only if it has a result. */
  begin(entry: Entry, self: unknown, args: unknown[]): Call {
    return this.awaken(entry, this.beginDormant(entry, self, args));
  }

  /** Like `begin`, for a run that may be synchronous. It must be given to `awaken` or `finish`. */
  beginDormant(entry: Entry, self: unknown, args: unknown[]): Call {
    // Tagged before it runs, so that an invalidation finds the run.
    if (this.policy.tags && !entry.tags && !this.taggedWhole) this.tag(entry, self, args);
    if (!entry.call && entry.home) {
      if (entry.kept) this.idle.remove(entry);
      this.running.push(entry);
    }
    return (entry.call = new Call(this, 'dormant'));
  }

  awaken(entry: Entry, call: Call): Call {
    call.awaken();
    call.onClose = () => this.finish(entry, call);
    return call;
  }

  /** Ends an entry's run, unless another has taken its place. */
  finish(entry: Entry, call: Call): void {
    if (entry.call !== call) return;
    if (!entry.kept || this.shelf?.tracksItself) return this.remove(entry);
    this.running.remove(entry);
    this.idle.push(entry);
    entry.call = undefined;
    entry.usedAt = this.hits;
    // The store alone holds the result, or its own eviction would free nothing.
    if (this.shelf) entry.value = NONE;
    if (this.idle.size > this.policy.max) this.evict();
  }

  /** Gives a running entry its result, unless it was invalidated. Says whether it did. */
  keep(entry: Entry, value: unknown, expires: number | undefined): boolean {
    if (!entry.home) return false;
    entry.kept = true;
    entry.value = value;
    entry.expires = expires;
    return true;
  }

  /** Writes a result to the store, if there is one. */
  shelve(entry: Entry, result: unknown, self: unknown): void {
    const { shelf } = this;
    // An `IMemoStorage` is handed the arguments themselves, which may have changed since the call.
    if (shelf?.tracksItself && this.table.get(entry.address!) !== entry) return;
    shelf?.set(entry.address!, result, self);
  }

  /** Takes a running entry's result away. */
  empty(entry: Entry): void {
    if (entry.kept) this.shelf?.discard(entry.address!);
    entry.kept = false;
    entry.value = NONE;
    entry.expires = undefined;
  }

  /** How long to keep a result. A faulty `ttl` function is reported, and nothing is kept. */
  lifetime(self: unknown, result: unknown): number {
    const { ttl } = this.policy;
    if (typeof ttl === 'number') return ttl;
    try {
      const ms = ttl.call(self, result);
      check(this.layer, 'the result of ttl', ms, ['a number', () => ms === +ms]);
      return ms;
    } catch (error) {
      report(this.layer, self, error);
      return 0;
    }
  }

  /** Takes an entry out. Its run goes on, but is neither stored nor joined. */
  remove(entry: Entry): void {
    if (!entry.home) return;
    this.table.delete(entry);
    if (entry.call) this.running.remove(entry);
    else if (entry.kept) this.idle.remove(entry);
    if (entry.tags) this.index!.remove(entry, entry.tags);
    entry.call = undefined;
    entry.kept = false;
    entry.value = NONE;
  }

  /** Takes out an entry that has expired or has no room, from the store too. */
  discard(entry: Entry): void {
    this.remove(entry);
    this.shelf?.discard(entry.address!);
  }

  dropTag(tag: string): unknown {
    if (tag === CATCH_UP) return this.catchUp();
    if (this.taggedWhole) return this.clear();
    return Promise.all(this.index!.tagged(tag).map((entry) => this.forget(entry, entry.address)));
  }

  clear(): unknown {
    return this.wipe();
  }

  /** Takes every entry out, from a shelf too. */
  wipe(): unknown {
    const entries = this.entries();
    for (const entry of entries) this.remove(entry);
    emit(this.layer, 'invalidate');
    return this.shelf?.clear(entries.map((entry) => entry.address!));
  }

  invalidate(self: unknown, args: unknown[]): unknown {
    const parts = this.partsOf(self, args);
    return this.forget(this.table.get(parts), parts);
  }

  peek(self: unknown, args: unknown[]): { result: unknown } | undefined {
    const parts = this.partsOf(self, args);
    const entry = this.table.get(parts);
    const usable = !entry || isFresh(entry);
    let result = usable && entry ? entry.value : NONE;
    if (result === NONE && entry?.call) result = entry.call.promise;
    if (result === NONE && usable && this.shelf) result = this.shelf.peek(parts);
    return result === NONE ? undefined : { result };
  }

  settle(self: unknown, args: unknown[]): Promise<unknown> | undefined {
    return this.table.get(this.partsOf(self, args))?.call?.promise;
  }

  override stats(): Partial<Stats> {
    this.catchUp();
    const { hits, misses, joins, evictions, policy } = this;
    const counts = { hits, misses, joins, pending: this.calls.size };
    if (policy.ttl === 0) return counts;
    const size = this.entries().filter(
      (entry) => (entry.kept || entry.value !== NONE) && isFresh(entry, policy.grace),
    ).length;
    return { ...counts, size, evictions };
  }

  override cancel(): void {
    this.awakenAll();
    super.cancel();
  }

  override dispose(self: unknown, owned: boolean): void {
    const mine = owned && !this.shelf;
    if (mine) this.awakenAll();
    super.dispose(self, mine);
    if (mine) this.clear();
  }

  /** What a call's entry is known by, given the values that are its key. */
  protected addressOf(parts: readonly unknown[]): readonly unknown[] {
    return this.shelf ? this.shelf.addressOf(parts) : parts;
  }

  protected partsOf(self: unknown, args: unknown[]): readonly unknown[] {
    const parts = this.policy.partsOf(self, args);
    if (this.epoch !== registry.epoch) this.catchUp();
    return this.addressOf(parts);
  }

  /** Applies a `clearCaches()` or a `control(method).clear()` that came since it was last used. */
  catchUp(): unknown {
    const { epoch } = this;
    this.epoch = registry.epoch;
    const everything = registry.clearedAt > epoch;
    if (this.policy.clearedAt > epoch || (everything && (this.shelf?.inMemory ?? true))) {
      return this.wipe();
    }
    // The store's results stay, but the runs are in memory.
    if (everything) for (const entry of this.running.items()) this.discard(entry);
    return undefined;
  }

  private entries(): Entry[] {
    return [...this.idle.items(), ...this.running.items()];
  }

  private forget(entry: Entry | undefined, address: readonly unknown[] | undefined): unknown {
    if (entry) this.remove(entry);
    emit(this.layer, 'invalidate');
    return this.shelf?.delete(address!);
  }

  private tag(entry: Entry, self: unknown, args: unknown[]): void {
    try {
      entry.tags = tagsOf(this.layer, this.policy.tags!, self, args);
    } catch (error) {
      this.remove(entry);
      throw error;
    }
    (this.index ??= new TagIndex(this)).add(entry, entry.tags);
  }

  /** Lists the runs whose methods have yet to return, so that they can be aborted. */
  private awakenAll(): void {
    for (const entry of this.running.items())
      if (!entry.call!.promise) this.awaken(entry, entry.call!);
  }

  private promote(entry: Entry): void {
    if (!entry.next || entry.call) return;
    this.idle.remove(entry);
    this.idle.push(entry);
  }

  private evict(): void {
    if (!this.ordered) {
      this.ordered = true;
      for (const entry of this.idle.items().sort((a, b) => a.usedAt - b.usedAt))
        this.promote(entry);
    }
    this.discard(this.idle.first!);
    this.evictions++;
    emit(this.layer, 'evict');
  }
}
