import type { Call } from '../../core/call/call.js';
import { now } from '../../core/call/clock.js';
import { emit } from '../../core/events.js';
import { List } from '../../core/list.js';
import { inPartition } from '../../keys/key.js';
import { KeyTable } from '../../keys/table.js';
import type { Key } from '../../keys/tokens.js';
import { Entry, NONE } from './entry.js';
import { graceOf, isFresh } from './freshness.js';
import { IdleEntries } from './idle-entries.js';
import type { CachePolicy, Request } from './policy.js';
import { registry, type Tagged } from './registry.js';
import { TagIndex } from './tag-index.js';
import { tagsOf } from './tags.js';

const createEntry = (): Entry => new Entry();

/**
 * One owner's entries in memory: by key, by tag and by last use. An entry is `remove`d from memory, and
 * `delete`d from wherever its result is kept.
 */
export class Entries implements Tagged {
  evictions = 0;
  protected readonly table: KeyTable<Entry>;
  protected readonly running = new List<Entry>();
  private readonly idle = new IdleEntries();
  private index: TagIndex | undefined = undefined;
  private partitioned: Set<Entry> | undefined = undefined;
  private epoch = registry.epoch;
  private max = Infinity;

  constructor(protected readonly policy: CachePolicy) {
    this.table = new KeyTable(policy.layer);
  }

  /** How many results it keeps that are still of some use. */
  get size(): number {
    this.catchUp();
    const time = now();
    const { idle, running } = this;
    const isOfUse = ({ kept, result, expires }: Entry): boolean =>
      (kept || result !== NONE) && isFresh(expires, time, idle.grace);
    const noneExpired = isFresh(idle.sweepAt, time);
    const counted = noneExpired ? running.items() : this.all();
    return (noneExpired ? idle.size : 0) + counted.filter(isOfUse).length;
  }

  keyOf({ partition, key }: Request): Key {
    return inPartition(partition, key);
  }

  find(key: Key): Entry | undefined {
    this.catchUp();
    return this.table.get(key);
  }

  /** The entry for a key. A new one must at once be given to `attach`. */
  take(key: Key): Entry {
    this.catchUp();
    return this.table.get(key, createEntry);
  }

  /** Frees a few entries that have expired. It gives the time if it read the clock, which is slow. */
  sweep(): number | undefined {
    return this.idle.sweepAt === undefined ? undefined : this.sweepIfDue(now());
  }

  /** Notes a hit. */
  touch(entry: Entry): void {
    if (!entry.call) this.idle.touch(entry);
  }

  /** Makes `call` the one run that may write an entry, until it closes. If this throws, it is closed. */
  attach(entry: Entry, call: Call, request: Request): void {
    if (!entry.call) {
      if (entry.kept) this.idle.remove(entry);
      this.running.push(entry);
    }
    entry.call = call;
    call.addCleanUp(() => this.detach(entry, call));
    try {
      const settings = request.policy.settingsOf(request.self);
      this.max = settings.max;
      this.idle.grace = graceOf(settings);
      if (request.partition !== undefined) (this.partitioned ??= new Set()).add(entry);
      // Tagged before it runs, so that an invalidation finds the run as well as the old result.
      const tags = tagsOf(request);
      if (tags) this.setTags(entry, entry.tags ? [...new Set([...entry.tags, ...tags])] : tags);
    } catch (error) {
      call.resolve(undefined);
      throw error;
    }
  }

  /** Ends a run's hold on its entry, which stays only if it has a result. */
  detach(entry: Entry, call: Call): void {
    if (entry.call !== call) return;
    if (!entry.kept) return this.remove(entry);
    this.running.remove(entry);
    this.idle.push(entry);
    entry.call = undefined;
    if (this.idle.size <= this.max) return;
    this.discard(this.idle.leastRecentlyUsed());
    this.evictions++;
    emit(this.policy.layer, 'evict');
  }

  /**
   * Gives an entry the result of its run: `result` is what a hit returns, and `value` what a store is
   * given. It may return the promise of a store.
   */
  keep(
    entry: Entry,
    request: Request,
    result: unknown,
    _value: unknown,
    expires?: number,
  ): unknown {
    entry.kept = true;
    entry.result = result;
    entry.expires = expires;
    if (entry.tags !== request.tags) this.setTags(entry, request.tags);
    return undefined;
  }

  /** Takes a running entry's result away. */
  deleteResult(entry: Entry): void {
    entry.kept = false;
    entry.result = NONE;
    entry.expires = undefined;
  }

  /** What is kept for a running entry outside memory, or `NONE`, or a promise of either. */
  read(_entry: Entry, _call: Call): unknown {
    return NONE;
  }

  /** Whether there may be a result outside memory that the entry's run has not looked for. */
  isUnread(_entry: Entry): boolean {
    return false;
  }

  /** The result for a key, if it is fresh and known without waiting, or else `NONE`. */
  peek(key: Key): unknown {
    const entry = this.find(key);
    return entry && isFresh(entry.expires) ? entry.result : NONE;
  }

  /** Its run goes on, but is neither joined nor kept. */
  remove(entry: Entry): void {
    if (!entry.inTable) return;
    this.table.delete(entry);
    if (entry.call) this.running.remove(entry);
    else if (entry.kept) this.idle.remove(entry);
    if (entry.tags) this.index!.set(entry, undefined);
    this.partitioned?.delete(entry);
    entry.call = undefined;
    entry.kept = false;
    entry.result = NONE;
  }

  /** It may return the promise of a store. */
  delete(entry: Entry): unknown {
    return this.remove(entry);
  }

  /** Deletes an entry on nobody's behalf: one that has expired, or has no room. */
  discard(entry: Entry): void {
    this.remove(entry);
  }

  invalidate(request: Request): unknown {
    const entry = this.find(this.keyOf(request));
    const others = request.partition === undefined ? (this.partitioned ?? []) : [];
    const deleted = [...(entry ? [entry] : []), ...others].map((each) => this.delete(each));
    emit(this.policy.layer, 'invalidate');
    return Promise.all(deleted);
  }

  dropTag(tag: string): unknown {
    const deleted = this.index?.get(tag).map((entry) => {
      const outcome = this.delete(entry);
      emit(this.policy.layer, 'invalidate');
      return outcome;
    });
    return Promise.all(deleted ?? []);
  }

  clear(): unknown {
    for (const entry of this.all()) this.remove(entry);
    emit(this.policy.layer, 'invalidate');
    return undefined;
  }

  /** Applies a `clearCaches()` or a `control(method).clear()` that came since it was last used. */
  catchUp(): unknown {
    return this.epoch === registry.epoch ? undefined : this.applyClears();
  }

  /** What `clearCaches()` does. */
  protected clearMemory(): unknown {
    return this.clear();
  }

  protected all(): Entry[] {
    return [...this.idle.items(), ...this.running.items()];
  }

  protected setTags(entry: Entry, tags: readonly string[] | undefined): void {
    if (entry.inTable) (this.index ??= new TagIndex(this)).set(entry, tags);
  }

  // These two stand apart, so that what each hit runs is small enough for engines to inline.

  private sweepIfDue(time: number): number {
    if (time >= this.idle.sweepAt!) this.idle.sweep(time, this);
    return time;
  }

  private applyClears(): unknown {
    const { epoch } = this;
    this.epoch = registry.epoch;
    if (this.policy.group.clearedAt > epoch) return this.clear();
    return registry.clearedAt > epoch ? this.clearMemory() : undefined;
  }
}
