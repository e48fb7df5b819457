import { Call } from '../../core/call/call.js';
import { now } from '../../core/call/clock.js';
import { rootContext } from '../../core/call/context.js';
import { PendingCalls } from '../../core/call/pending-calls.js';
import type { Run } from '../../core/call/run.js';
import { checkShareable } from '../../core/call/sharing.js';
import type { Layer } from '../../core/decorate/layer.js';
import { emit } from '../../core/events.js';
import type { Stats } from '../../core/state.js';
import { warn } from '../../core/warnings.js';
import type { Entries } from './entries.js';
import type { Entry } from './entry.js';
import { isFresh, lifetimeOf } from './freshness.js';
import type { CachePolicy, Request } from './policy.js';

/** A promise of a value, which holds no caller's context. */
export function promiseToKeep(value: unknown): Promise<unknown> {
  return rootContext.runInAsyncScope(() => Promise.resolve(value));
}

/** What every engine has: its pending calls, its entries in memory, and their counts. */
export class CacheCalls extends PendingCalls {
  private hits = 0;
  private misses = 0;
  private joins = 0;

  constructor(
    readonly policy: CachePolicy,
    readonly entries: Entries,
  ) {
    super(policy.layer, undefined, policy.shared);
  }

  /** The entry for a request, in place of one that has expired. */
  takeFresh(request: Request): Entry {
    const { entries } = this;
    const key = entries.keyOf(request);
    const entry = entries.take(key);
    if (isFresh(entry.expires)) return entry;
    entries.discard(entry);
    return entries.take(key);
  }

  /** Opens the run that may write an entry. It has no caller until one joins it. */
  openRun(entry: Entry, request: Request): Call {
    const call = new Call(request.policy.layer, request.self, this.calls);
    this.entries.attach(entry, call, request);
    return call;
  }

  /** A run's promise. One that may be kept is made outside the caller's context, which it would hold. */
  promiseOf(call: Call): Promise<unknown> {
    return this.policy.ttl === 0 ? call.promise : rootContext.runInAsyncScope(() => call.promise);
  }

  /** Adds a caller to a run that another has started. */
  joinRun(call: Call, self: unknown, parent: Run | undefined): Promise<unknown> {
    this.hits++;
    this.joins++;
    call.joined = true;
    this.join(call, self, parent);
    emit(this.layer, 'join');
    return call.promise;
  }

  /**
   * Keeps what a run gave for as long as it deserves, counted from `start` or else from now, unless the
   * run has lost its entry. `result` is what hits will return. It may give the promise of a store.
   */
  keep(
    entry: Entry,
    call: Call,
    request: Request,
    result: unknown,
    value: unknown,
    start?: number,
  ): unknown {
    const lifetime = entry.call === call ? lifetimeOf(request, value) : 0;
    // Asked again, since `ttl` and `keepIf` are the user's code.
    if (entry.call !== call) return undefined;
    if (lifetime <= 0) return this.entries.deleteResult(entry);
    checkShareable(request.policy.layer, request.policy, value);
    const expires = lifetime === Infinity ? undefined : (start ?? now()) + lifetime;
    return this.entries.keep(entry, request, result, value, expires);
  }

  /** For a run that starts after a store has answered, and finds other arguments than the call had. */
  protected warnOfChangedKey(): void {
    const problem = 'an argument changed before the method started, so its result was not kept';
    warn(this.layer, 'changed key', `${problem}; give each call an object of its own`);
  }

  hit(): void {
    this.hits++;
    emit(this.layer, 'hit');
  }

  miss(): void {
    this.misses++;
    emit(this.layer, 'miss');
  }

  /** Runs a call by itself, so that it can still be cancelled. */
  bypass({ policy, self, args }: Request, parent: Run | undefined): unknown {
    const call = this.open(self, parent, policy.layer);
    const { promise } = call;
    call.execute(policy.next, args);
    return promise;
  }

  invalidate(request: Request): unknown {
    return this.entries.invalidate(request);
  }

  clear(): unknown {
    return this.entries.clear();
  }

  pendingRun(request: Request): Call | undefined {
    return this.entries.find(this.entries.keyOf(request))?.call;
  }

  override dispose(instance: object): void {
    super.dispose(instance);
    if (!this.shared) this.entries.clear();
  }

  override stats(): Partial<Stats> {
    const { hits, misses, joins, entries } = this;
    const counts = { hits, misses, joins, pending: this.calls.size };
    if (this.policy.ttl === 0) return counts;
    return { ...counts, size: entries.size, evictions: entries.evictions };
  }

  protected override get layers(): readonly Layer[] {
    return this.policy.group.layers;
  }
}
