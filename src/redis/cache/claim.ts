import { randomUUID } from 'node:crypto';
import { now } from '../../core/call/clock.js';
import { noop } from '../../core/values.js';
import { leaseKey } from '../names.js';
import type { StoreParts } from '../parts.js';
import { ANY_ENTRY, type ClaimReply } from '../transport/backend.js';
import { messageOf } from '../transport/bus.js';
import { keepRenewing } from '../transport/lease.js';
import type { Address } from './address.js';
import { formatHeader } from './format.js';
import { areCurrent } from './read.js';
import { areUnchanged, formatStamps, keepStamps, parseStamps, type Stamps } from './stamps.js';

/** A stamp is kept this much longer than an entry that records it, so that it never expires first. */
const STAMP_MARGIN = 1000;

/** Who claims. */
export interface Claimant {
  /** The length of its leases. */
  readonly lease: number;
  /** Names it in messages, so that it can ignore its own. */
  readonly origin: string;
  readonly onError: (error: unknown) => void;
  /** Called once it can no longer write, perhaps for an invalidation that was not heard of. */
  readonly onLost: () => void;
}

/** A result to be stored. */
export interface Result {
  /** What `Codec` made of the value. */
  readonly encoded: string;
  readonly expires: number;
  readonly lifetime: number;
  readonly grace: number;
}

/**
 * The right to run for one key and write its entry, which one process holds at a time. Its lease
 * records the stamps that the run began under, so that nobody waits for a run that was invalidated.
 */
export class Claim {
  private token: string = randomUUID();
  private stamps: Stamps = new Map();
  /** Whether Redis may think that the lease is ours, which it then has to be told to end. */
  private mustRelease = false;
  private releasesOnWrite = false;
  private lost = false;
  private stopRenewing = noop;
  /** The question of `isCurrent`, until it is sent. */
  private nextCheck: Promise<boolean> | undefined = undefined;

  constructor(
    private readonly store: StoreParts,
    private readonly address: Address,
    private readonly claimant: Claimant,
  ) {}

  /** Asks for the lease, and frees it of a run that has been invalidated. */
  async attempt(seen: string): Promise<ClaimReply> {
    const { store, address, claimant } = this;
    const since = now();
    store.backend.ensureUsable(address.key);
    const reply = await this.acquire(
      store.backend.claim(address.key, this.token, claimant.lease, seen),
    );
    if (reply.outcome === 'won') {
      // Unless it was released meanwhile.
      if (this.mustRelease) this.hold(since);
      return reply;
    }
    this.mustRelease = false;
    if (reply.outcome !== 'held') return reply;
    // A lease has no stamps in format 1, nor for its first moment.
    const { holder, stamps } = reply;
    if (!stamps || (await areCurrent(store, parseStamps(store.names, stamps), this.stamps))) {
      return reply;
    }
    await store.backend.release(address.key, holder, this.message);
    return { outcome: 'changed' };
  }

  /** Takes the lease from whoever holds it, whose run can then no longer write. */
  async seize(): Promise<void> {
    const since = now();
    const { key } = this.address;
    const { backend, bus } = this.store;
    const message = messageOf(bus.ownInvalidation, key);
    await this.acquire(backend.seize(key, this.token, this.claimant.lease, message));
    if (this.mustRelease) this.hold(since);
  }

  /** Whether it is the first waiter in `ms` to offer to run beside a holder that is overdue. */
  async standIn(ms: number): Promise<boolean> {
    const key = `${this.address.key}:overdue`;
    const { outcome } = await this.store.backend.claim(key, this.token, ms || 1, ANY_ENTRY);
    return outcome === 'won';
  }

  /**
   * Runs beside the holder of a lease, and under it, so that the first to finish writes. Taking the
   * lease instead would keep a slow method from ever being cached.
   */
  share(holder: string): void {
    this.token = holder;
    // A holder in this process may be waiting for this very call, and is left to write last.
    this.releasesOnWrite = !this.store.runners.has(this.address.key);
    this.hold(now());
  }

  /** Asks whether no invalidation has reached its run. Those who ask together share the answer. */
  isCurrent(): Promise<boolean> {
    return (this.nextCheck ??= Promise.resolve().then(async () => {
      this.nextCheck = undefined;
      const { store, address, stamps, token } = this;
      const keys = [leaseKey(address.key), ...stamps.keys()];
      for (const key of keys) store.backend.ensureUsable(key);
      const texts = await store.backend.read(keys);
      const isHeld = texts[0]?.split(' ')[0] === token;
      return isHeld && areUnchanged(stamps, new Map(keys.map((key, at) => [key, texts[at]])));
    }));
  }

  /** Stores a result, or with none deletes the entry, and releases. Says whether the result counts. */
  async write(result: Result | undefined): Promise<boolean> {
    if (this.lost) return false;
    const { store, address } = this;
    const ms = result ? result.lifetime + result.grace : 0;
    const stamps = formatStamps(store.names, this.stamps);
    const text = result
      ? formatHeader({ ...result, version: address.version, stamps }) + result.encoded
      : '';
    this.mustRelease ||= this.releasesOnWrite;
    const outcomes = await Promise.all([
      !result || this.keepStamps(ms + STAMP_MARGIN),
      store.backend.write(address.key, this.token, text, ms),
      this.release().then(() => true),
    ]);
    return outcomes.every(Boolean);
  }

  /** Gives the lease up, which wakes the waiters. */
  async release(): Promise<void> {
    const { store, address, claimant } = this;
    this.stopRenewing();
    if (!this.mustRelease) return;
    this.mustRelease = false;
    await store.releases.send(claimant.lease, () =>
      store.backend.release(address.key, this.token, this.message),
    );
  }

  private get message(): string {
    return messageOf(this.claimant.origin, this.address.key);
  }

  /** Takes the stamps while a request for the lease is on its way. */
  private async acquire<T>(request: Promise<T>): Promise<T> {
    // A command that times out may still be carried out.
    this.mustRelease = true;
    const { backend } = this.store;
    const copies = backend.copiesFor(this.address.key, this.address.stampKeys);
    const stamping = keepStamps(backend, copies, this.claimant.lease);
    const [reply, stamps] = await Promise.all([request, stamping]);
    this.stamps = stamps;
    return reply;
  }

  private hold(since: number): void {
    const { backend, names } = this.store;
    const { lease: ms, onError, onLost } = this.claimant;
    const lease = `${this.token} ${formatStamps(names, this.stamps)}`;
    const renewLease = (): Promise<boolean> =>
      backend.renew(this.address.key, this.token, lease, ms);
    // This records the stamps. If it fails, the first renewal does.
    renewLease().catch(noop);
    this.stopRenewing = keepRenewing({
      ms,
      since,
      renew: async () => {
        void backend.subscription.open();
        return (await Promise.all([renewLease(), this.keepStamps(ms)])).every(Boolean);
      },
      onError,
      onLost: () => {
        this.lost = true;
        onLost();
      },
    });
  }

  /** Keeps the stamps for `ms` more. Says whether they are still those that the run began under. */
  private async keepStamps(ms: number): Promise<boolean> {
    const current = await keepStamps(this.store.backend, [...this.stamps.keys()], ms);
    return areUnchanged(this.stamps, current);
  }
}
