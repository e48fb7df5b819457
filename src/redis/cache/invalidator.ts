import { now } from '../../core/call/clock.js';
import { StoreError } from '../../core/errors/store.js';
import type { Backend } from '../transport/backend.js';
import type { Bus } from '../transport/bus.js';
import { closedError } from '../transport/errors.js';
import { setBackgroundTimer } from '../transport/timers.js';

/** How many invalidations are kept to be repeated, before wider ones are kept instead. */
const MAX_KEPT = 10_000;
const RETRY_EVERY = 250;
const RETRY_BATCH = 200;
/** How far a replica is taken to lag behind its master, at most. */
const MAX_LAG = 60_000;

/** Something to remove from Redis. Repeating it does no harm. */
export interface Invalidation {
  /** The entry, stamp or index that it removes. */
  readonly key: string;
  /** The keys that its commands go to, if that is more than `key`. */
  readonly touches?: readonly string[];
  send(): Promise<unknown>;
  /** One that covers this and many others. */
  readonly wider?: Invalidation;
}

/** An invalidation that Redis has yet to acknowledge. */
interface Pending {
  readonly invalidation: Invalidation;
  /** Unset while it waits to be repeated. */
  attempt?: Promise<void>;
}

/** Makes invalidations hold: it repeats those that failed, and those that a failover may have undone. */
export class Invalidator {
  private closed = false;
  private readonly pending = new Map<string, Pending>();
  /** The latest that were acknowledged, oldest first. */
  private readonly recent = new Map<string, { invalidation: Invalidation; at: number }>();
  private watchesFailover = false;
  private stopRetry: (() => void) | undefined = undefined;

  constructor(
    private readonly backend: Backend,
    private readonly bus: Bus,
  ) {}

  /**
   * Takes effect in this process at once, and gives the outcome of the first attempt in Redis. That
   * may be `firstAttempt`, such as a write that replaces an entry.
   */
  invalidate(invalidation: Invalidation, firstAttempt = invalidation.send): Promise<void> {
    if (this.closed) return Promise.reject(closedError());
    if (!this.watchesFailover) this.backend.onFailover(() => this.repeatRecent());
    this.watchesFailover = true;
    this.bus.notify(invalidation.key, this.bus.ownInvalidation);
    return this.attempt(this.add(invalidation), async () => {
      // The client's queue must be bounded too.
      if (this.pending.size > MAX_KEPT) this.ensureUsable(invalidation);
      await firstAttempt();
    });
  }

  /** Whether Redis has yet to acknowledge an invalidation of an entry, or of one of its stamps. */
  covers(key: string, stampKeys: readonly string[]): boolean {
    const { pending } = this;
    return pending.size > 0 && (pending.has(key) || stampKeys.some((each) => pending.has(each)));
  }

  pendingKeys(): string[] {
    return [...this.pending.keys()];
  }

  /** Resolves when Redis has the invalidations of these keys, and rejects if it cannot be told. */
  flush(keys: readonly string[]): Promise<unknown> {
    return Promise.all(keys.map((key) => this.retry(key)));
  }

  /** Tries once more what is pending, and reports what Redis will never have. */
  async close(): Promise<void> {
    this.stopRetry?.();
    const attempts = [...this.pending.values()].map(
      (pending) => pending.attempt ?? this.attempt(pending, pending.invalidation.send),
    );
    this.closed = true;
    await Promise.allSettled(attempts);
    const lost = this.pending.size;
    this.pending.clear();
    this.recent.clear();
    if (!lost) return;
    const problem = 'The Redis store was closed before Redis had all its invalidations';
    this.bus.onError(new StoreError(`${problem}; clear() its caches once Redis is back.`));
  }

  private ensureUsable({ key, touches = [key] }: Invalidation): void {
    for (const touched of touches) this.backend.ensureUsable(touched);
  }

  private add(invalidation: Invalidation): Pending {
    const pending = { invalidation };
    this.pending.set(invalidation.key, pending);
    return pending;
  }

  private attempt(pending: Pending, send: () => Promise<unknown>): Promise<void> {
    const { invalidation } = pending;
    // A later invalidation of the same key takes the place of this one.
    const remove = (): boolean =>
      this.pending.get(invalidation.key) === pending && this.pending.delete(invalidation.key);
    return (pending.attempt = send().then(
      () => {
        if (remove()) this.remember(invalidation);
      },
      (error: unknown) => {
        if (remove()) this.keep(invalidation);
        throw error;
      },
    ));
  }

  /** Puts an invalidation last in the queue of those to be repeated. */
  private keep(invalidation: Invalidation): void {
    const isFull = this.pending.size >= MAX_KEPT;
    this.add((isFull && invalidation.wider) || invalidation);
    this.scheduleRetry();
  }

  private async retry(key: string): Promise<void> {
    const pending = this.pending.get(key);
    if (!pending || pending.attempt) return pending?.attempt;
    this.ensureUsable(pending.invalidation);
    await this.attempt(pending, pending.invalidation.send);
  }

  private scheduleRetry(): void {
    if (this.closed || this.stopRetry || !this.pending.size) return;
    this.stopRetry = setBackgroundTimer(() => {
      void this.retryAll().then(() => {
        this.stopRetry = undefined;
        this.scheduleRetry();
      });
    }, RETRY_EVERY);
  }

  /** Goes on in batches for as long as Redis takes any. */
  private async retryAll(): Promise<void> {
    const keys = this.pendingKeys();
    for (let start = 0; start < keys.length; start += RETRY_BATCH) {
      const retries = keys.slice(start, start + RETRY_BATCH).map((key) => this.retry(key));
      const outcomes = await Promise.allSettled(retries);
      if (outcomes.every(({ status }) => status === 'rejected')) return;
    }
  }

  private remember(invalidation: Invalidation): void {
    const { recent } = this;
    for (const [key, { at }] of recent) {
      if (now() - at < MAX_LAG) break;
      recent.delete(key);
    }
    const kept = (recent.size >= MAX_KEPT && invalidation.wider) || invalidation;
    recent.delete(kept.key);
    recent.set(kept.key, { invalidation: kept, at: now() });
  }

  private repeatRecent(): void {
    for (const { invalidation, at } of this.recent.values()) {
      if (now() - at < MAX_LAG) this.keep(invalidation);
    }
    this.recent.clear();
  }
}
