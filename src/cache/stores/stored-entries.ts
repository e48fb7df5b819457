import type { Call } from '../../core/call/call.js';
import { misuse } from '../../core/decorate/options.js';
import { warn } from '../../core/warnings.js';
import type { Key } from '../../keys/tokens.js';
import { Entries } from '../engine/entries.js';
import { Entry, NONE } from '../engine/entry.js';
import { isFresh } from '../engine/freshness.js';
import type { CachePolicy, Request } from '../engine/policy.js';
import { CATCH_UP, createHandle, register, type Tagged } from '../engine/registry.js';
import type { UserStore } from './user-store.js';

class StoredEntry extends Entry {
  /** The tags of the stored result. While a call looks for it, the entry carries that call's too. */
  resultTags: readonly string[] | undefined = undefined;
  /** A result that the store cannot hold. */
  unstored: unknown = NONE;
  /** The run that has asked the store. A refresh runs without asking. */
  reader: Call | undefined = undefined;

  constructor(readonly storeKey: Key) {
    super();
  }
}

/** Entries whose results are in a user's store. Memory holds their times and tags, and their runs. */
export class StoredEntries extends Entries {
  /** A store cannot wait for its next use to be cleared, as others may read it. */
  private readonly listener: Tagged = { dropTag: () => this.catchUp() };
  private calls = 0;

  constructor(
    policy: CachePolicy,
    private readonly store: UserStore,
  ) {
    super(policy);
    register(createHandle(this.listener), CATCH_UP);
  }

  override keyOf(request: Request): Key {
    if (this.store.isStorage && request.partition !== undefined) {
      const advice =
        'pass a Map-like `store`, or `{ storage, partition: false }` if all may share it';
      misuse(this.policy.layer, `an IMemoStorage cannot be partitioned; ${advice}`);
    }
    return this.store.storeKeyOf(super.keyOf(request));
  }

  override take(key: Key): Entry {
    this.catchUp();
    return this.table.get(key, () => new StoredEntry(key));
  }

  /** Freeing an entry takes a command to the store, so only every other call does it. */
  override sweep(): number | undefined {
    return this.calls++ % 2 ? undefined : super.sweep();
  }

  override detach(entry: StoredEntry, call: Call): void {
    if (entry.call !== call) return;
    if (this.store.isStorage) return this.remove(entry);
    // The store alone holds the result, or its own eviction would free nothing.
    entry.result = entry.unstored;
    entry.reader = undefined;
    entry.resultTags ??= entry.tags;
    if (entry.tags !== entry.resultTags) this.setTags(entry, entry.resultTags);
    super.detach(entry, call);
  }

  override keep(
    entry: StoredEntry,
    request: Request,
    result: unknown,
    value: unknown,
    expires?: number,
  ): unknown {
    super.keep(entry, request, result, value, expires);
    entry.resultTags = entry.tags;
    // An `IMemoStorage` is handed the arguments themselves, which may have changed since the call.
    if (this.store.isStorage && this.table.get(entry.storeKey) !== entry) return undefined;
    const written = this.store.write(entry.storeKey, result, value, request.self);
    entry.unstored = this.store.holds(result) ? NONE : result;
    return written;
  }

  override deleteResult(entry: StoredEntry): void {
    // A run that has not looked may be replacing a result that this process has never seen.
    if (entry.kept || this.isUnread(entry)) this.store.discard(entry.storeKey);
    entry.resultTags = undefined;
    entry.unstored = NONE;
    super.deleteResult(entry);
  }

  override read(entry: StoredEntry, call: Call): unknown {
    if (entry.call === call) entry.reader = call;
    return this.store.get(entry.storeKey, call.self);
  }

  override isUnread(entry: StoredEntry): boolean {
    return entry.reader !== entry.call;
  }

  override peek(key: Key): unknown {
    const entry = this.find(key);
    if (entry && !isFresh(entry.expires)) return NONE;
    return entry && entry.result !== NONE ? entry.result : this.store.peek(key);
  }

  override delete(entry: StoredEntry): unknown {
    this.remove(entry);
    return this.store.delete(entry.storeKey);
  }

  override discard(entry: StoredEntry): void {
    this.remove(entry);
    this.store.discard(entry.storeKey);
  }

  override invalidate(request: Request): unknown {
    // The store may hold the key in partitions that this process has never seen.
    const everywhere = request.partition === undefined && request.policy.isPartitioned();
    const clears = everywhere && !this.store.isStorage;
    if (clears && this.store.canClear) return this.clear();
    // Likewise it may hold a result for which there is no entry, so one is made to be deleted.
    this.take(this.keyOf(request));
    if (clears) {
      const problem = 'outside a partition, invalidate() reaches only what this process has used';
      warn(this.policy.layer, 'no clear', `${problem}; give its store a clear()`);
    }
    return super.invalidate(request);
  }

  override clear(): unknown {
    const known = (this.all() as StoredEntry[]).map(({ storeKey }) => storeKey);
    super.clear();
    return this.store.clear(known);
  }

  protected override clearMemory(): unknown {
    if (this.store.inMemory) return this.clear();
    // The store's results stay, but the runs are in memory.
    for (const entry of this.running.items()) this.discard(entry as StoredEntry);
    return undefined;
  }
}
