import type { CacheCalls } from '../../cache/engine/cache-calls.js';
import {
  type Freshness,
  freshnessOf,
  graceOf,
  lifetimeOf,
  masksError,
} from '../../cache/engine/freshness.js';
import type { CacheSettings, Request } from '../../cache/engine/policy.js';
import { Call } from '../../core/call/call.js';
import { now } from '../../core/call/clock.js';
import { StoreError } from '../../core/errors/store.js';
import { report } from '../../core/events.js';
import { noop } from '../../core/values.js';
import type { StoreParts } from '../parts.js';
import type { HeldLease } from '../transport/backend.js';
import { asStoreError } from '../transport/errors.js';
import type { Address } from './address.js';
import { Claim } from './claim.js';
import { readEntry, type Reading, type StoredEntry } from './read.js';

/** Every key in Redis must expire, so an endless `stale` means a year. */
const MAX_GRACE = 365 * 24 * 3600 * 1000;

/** The cache that a lookup works for. */
export interface LookupOwner extends Pick<CacheCalls, 'calls' | 'promiseOf'> {
  readonly store: StoreParts;
  readonly local: { readonly origin: string; detach(lookup: Lookup): void };
}

/** One call's dealings with Redis: reading a key, waiting for its lease, and writing its result. */
export class Lookup {
  readonly settings: CacheSettings;
  readonly call: Call;
  /** What Redis held when it was last read or written. */
  found: StoredEntry | undefined = undefined;
  /** The subscription's session when Redis was last asked, unless the key has changed since. */
  session: object | undefined = undefined;
  /** Whether a stamp other than those of its address has been invalidated meanwhile. */
  heardOfOtherStamp = false;
  /** When its method started, if it has. */
  runningSince: number | undefined = undefined;
  /** The lookup whose run it waits for, in place of one of its own. */
  follows: Lookup | undefined = undefined;
  private seen = '';
  private claim: Claim | undefined = undefined;

  constructor(
    private readonly owner: LookupOwner,
    readonly request: Request,
    readonly address: Address,
  ) {
    this.settings = request.policy.settingsOf(request.self);
    this.call = new Call(request.policy.layer, request.self, owner.calls);
    if (this.settings.local) void owner.promiseOf(this.call);
  }

  /** Whether it may write its key. */
  get hasLease(): boolean {
    return !!this.claim;
  }

  /** That of the entry that it found, or `'expired'` if it found none. */
  get freshness(): Freshness {
    const { found } = this;
    if (!found) return 'expired';
    // Without grace, Redis drops an entry as it expires, and no clocks have to be compared.
    return found.grace ? freshnessOf(found.expires, Date.now(), this.settings) : 'fresh';
  }

  /**
   * Whether a caller who comes now may have its result. Redis is asked if this process might not have
   * heard of an invalidation. If Redis cannot say, the run is shared, as in any outage.
   */
  isCurrent(): true | Promise<boolean> {
    const { claim, runningSince, follows } = this;
    if (follows) return follows.isCurrent();
    if (!claim || runningSince === undefined) return true;
    return this.owner.store.backend.subscription.isPrompt() || claim.isCurrent().catch(() => true);
  }

  /** Asks Redis for the entry. The answer is for `accept`, which spares a hit one more promise. */
  fetch(): Promise<Reading> {
    const { store } = this.owner;
    this.session = store.backend.subscription.session;
    return readEntry(store, this.address);
  }

  /** An unreadable entry is reported, and counts as none. */
  accept({ seen, entry, error }: Reading): void {
    this.seen = seen;
    this.found = entry;
    if (error) this.reportUnreadable(error);
  }

  /** Waits until there is an entry that may be served, or it is this lookup's turn to run. */
  async waitForEntryOrLease(): Promise<void> {
    // Runs and the local tier must hear of invalidations.
    const { subscription } = this.owner.store.backend;
    await subscription.open();
    if (this.freshness !== 'expired' && subscription.session) await this.read();
    if (this.freshness !== 'expired') return;

    const { maxWait } = this.settings;
    const claim = this.createClaim();
    const wait = await this.contendFor(claim, maxWait);
    if (!wait) return;
    // One waiter runs at once. The others give it, or a new holder, as long again.
    const isFirst = wait.holder === wait.firstHolder && (await claim.standIn(maxWait));
    const holder = isFirst ? wait.holder : (await this.contendFor(claim, maxWait))?.holder;
    if (!holder || !this.call.open) return;
    this.reportOverdue();
    claim.share(holder);
  }

  /** Tries once for the lease, to refresh the stale entry that another lookup found. */
  async claimStale({ found, seen }: Lookup): Promise<void> {
    this.found = found;
    this.seen = seen;
    const held = await this.contend(this.createClaim(), (freshness) => freshness === 'fresh');
    if (held) this.release();
  }

  /** Takes the lease from whoever holds it. */
  seize(): Promise<void> {
    this.session = this.owner.store.backend.subscription.session;
    return this.createClaim().seize();
  }

  /** Stores a result for as long as it deserves, if it still has the lease. */
  async write(value: unknown): Promise<void> {
    const { claim, address } = this;
    this.found = undefined;
    if (!claim) return;
    const lifetime = Math.ceil(lifetimeOf(this.request, value));
    if (lifetime <= 0) return void (await claim.write(undefined));
    if (lifetime === Infinity) throw new RangeError('with Redis, ttl must be finite');
    const encoded = this.owner.store.codec.encode(value);
    const grace = Math.min(Math.ceil(graceOf(this.settings)), MAX_GRACE);
    const expires = Date.now() + lifetime;
    if (await claim.write({ encoded, expires, lifetime, grace })) {
      this.found = { value, expires, grace, stampKeys: address.stampKeys };
    }
  }

  /** Whether callers are to get what it found in place of an error. */
  async masks(error: unknown): Promise<boolean> {
    const masks = (): boolean =>
      !!this.found && masksError(this.request, this.found.expires, Date.now(), error);
    if (!masks()) return false;
    // It may have been invalidated during the run. If Redis cannot say, this process may still know.
    await this.read().catch((failure: unknown) => {
      this.reportFailure(failure);
      const { invalidator } = this.owner.store;
      if (invalidator.covers(this.address.key, this.found!.stampKeys)) this.found = undefined;
    });
    return masks();
  }

  /** Reports a failure, which a warning would call `what`, and goes on without a lease. */
  giveUp(error: unknown, what?: string): void {
    this.reportFailure(error, what);
    this.release();
  }

  private reportFailure(error: unknown, what?: string): void {
    const { layer, self } = this.call;
    report(layer, self, asStoreError(layer.label, error), 'store-error', what);
  }

  private async read(): Promise<void> {
    this.accept(await this.fetch());
  }

  private createClaim(): Claim {
    this.call.addCleanUp(() => this.release());
    return (this.claim = new Claim(this.owner.store, this.address, {
      lease: this.settings.lease,
      origin: this.owner.local.origin,
      onError: (error) => this.reportFailure(error),
      onLost: () => this.owner.local.detach(this),
    }));
  }

  /** Lets go of the lease, if it holds one, without waiting for Redis. */
  release(): void {
    this.claim?.release().catch(noop);
    this.claim = undefined;
  }

  /** Contends for up to `ms`. If another run still has the lease then, it says whose that is and was. */
  private async contendFor(
    claim: Claim,
    ms: number,
  ): Promise<{ holder: string; firstHolder: string } | undefined> {
    const { backend, bus } = this.owner.store;
    const deadline = now() + ms;
    let holder: string | undefined;
    let firstHolder: string | undefined;
    await bus.poll(backend.subscription, this.address.key, this.call, async () => {
      const held = await this.contend(claim, (freshness) => freshness !== 'expired');
      holder = held?.holder;
      firstHolder ??= holder;
      return held ? Math.max(Math.min(held.msLeft + 1, deadline - now()), 0) : 0;
    });
    return holder && this.call.open ? { holder, firstHolder: firstHolder! } : undefined;
  }

  /** Ends with the lease, or with an entry that `suffices`, or gives the lease that another holds. */
  private async contend(
    claim: Claim,
    suffices: (freshness: Freshness) => boolean,
  ): Promise<HeldLease | undefined> {
    while (this.call.open) {
      this.session = this.owner.store.backend.subscription.session;
      const reply = await claim.attempt(this.seen);
      if (reply.outcome === 'won') return undefined;
      if (reply.outcome === 'held') return reply;
      if (reply.outcome === 'corrupt') this.reportUnreadable(new TypeError('it is no string'));
      await this.read();
      if (suffices(this.freshness)) break;
    }
    this.release();
    return undefined;
  }

  private reportUnreadable(cause: unknown): void {
    const { label } = this.call.layer;
    // The cause is left out of the message, since a parser's error may quote the stored value.
    this.reportFailure(
      new StoreError(`${label}: an entry in Redis is unreadable.`, { cause }),
      'an entry in Redis is unreadable',
    );
  }

  private reportOverdue(): void {
    const what = `another run of the same key outlasted maxWait (${this.settings.maxWait} ms)`;
    const advice =
      'give the method a timeout, raise maxWait, or give nested methods their own namespaces';
    const problem = `${what}, so this call ran too; ${advice}`;
    this.reportFailure(new StoreError(`${this.call.layer.label}: ${problem}.`), problem);
  }
}
