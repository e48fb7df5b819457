import type { StoreError } from '../../core/errors/store.js';

/** What came of asking for the lease on an entry. */
export type ClaimReply =
  | { readonly outcome: 'won' }
  /** The entry is no longer the one that the claimant saw, so it is worth reading again. */
  | { readonly outcome: 'changed' }
  /** The key held another Redis type, and has been deleted. */
  | { readonly outcome: 'corrupt' }
  | HeldLease;

/** Another's lease: its token, and the stamps that it records, if any. */
export interface HeldLease {
  readonly outcome: 'held';
  readonly holder: string;
  readonly stamps: string | undefined;
  readonly msLeft: number;
}

/** Reads the text of a lease. */
export function heldLease(text: string, msLeft: number): HeldLease {
  const [holder, stamps] = text.split(' ');
  return { outcome: 'held', holder, stamps, msLeft };
}

/** Stands for whatever a key holds, in place of the start of the entry that a claimant saw. */
export const ANY_ENTRY = '*';

/** One caller's request for a place in the queue of a lock. */
export interface LockRequest {
  readonly key: string;
  readonly token: string;
  readonly lease: number;
}

/** One caller's request for a start under a rate limit. */
export interface StartRequest {
  readonly key: string;
  readonly token: string;
  readonly limit: number;
  readonly per: number;
}

/** Hears the messages of all processes. */
export interface Subscriber {
  onMessage(message: string): void;
  /** Messages may have been missed, from now on or already. */
  onGap(): void;
  onError(error: StoreError): void;
}

/** The state of a store's subscription, which is opened at first need. */
export interface Subscription {
  /** Set while messages arrive, and different after each gap. */
  readonly session: object | undefined;
  /** Resolves once there is a session, or none is to be had for now. */
  open(): Promise<void> | undefined;
  /** Whether messages were seen to arrive a moment ago. Asking keeps that proof up to date. */
  isProven(): boolean;
  /** Whether word of an invalidation is on its way here by the time that it is acknowledged. */
  isPrompt(): boolean;
}

/**
 * All that a store asks of Redis, or of the memory that stands in for it. Each operation is atomic,
 * they take effect in the order of the calls, and every failure is a `StoreError`.
 */
export interface Backend {
  readonly subscription: Subscription;
  readonly closed: boolean;

  /** Throws if new work on a key should not even be tried, so that commands do not pile up. */
  ensureUsable(key: string): void;
  /** The text under each key, or `null`. */
  read(keys: readonly string[]): Promise<(string | null)[]>;
  /** Deletes a key, and then publishes the message if there is one. */
  remove(key: string, message?: string): Promise<void>;
  /** The keys under which a stamp is kept, each with a value of its own: several in a cluster. */
  copiesOf(stampKey: string): readonly string[];
  /** For each stamp, the key of the copy that goes with an entry. */
  copiesFor(entryKey: string, stampKeys: readonly string[]): readonly string[];
  /** Gives the stamp under a key, which becomes `fresh` if there is none, and keeps it for `ms` at least. */
  keepStamp(key: string, fresh: string, ms: number): Promise<string>;

  /**
   * Takes the lease on an entry, unless another holds it or the entry no longer starts with `seen`,
   * which is empty if there was none. A lease is a token, and after a space its stamps.
   */
  claim(key: string, token: string, ms: number, seen: string): Promise<ClaimReply>;
  /** Takes the lease on an entry from whoever holds it, and publishes the message. */
  seize(key: string, token: string, ms: number, message: string): Promise<void>;
  /** If the token still holds the lease, rewrites it as `lease` and keeps it for `ms` more. */
  renew(key: string, token: string, lease: string, ms: number): Promise<boolean>;
  /** If the token still holds the lease, stores the entry for `ms`. Empty text deletes it. */
  write(key: string, token: string, text: string, ms: number): Promise<boolean>;
  /** If the token still holds the lease, ends it and publishes the message. */
  release(key: string, token: string, message: string): Promise<void>;

  /**
   * Joins the queue of a lock, in which holders stand first, or renews the place in it. Gives that
   * place from 0, and the time until the next lease ends. A busy connection may take `patience`.
   */
  joinQueue(request: LockRequest, patience: number): Promise<[place: number, msLeft: number]>;
  /** Renews a place in the queue of a lock. Says whether it was still there. */
  stayInQueue(request: LockRequest): Promise<boolean>;
  /** Leaves the queue of a lock, and publishes the message if others are in it. */
  leaveQueue(request: LockRequest, message: string): Promise<void>;

  /**
   * Books the earliest start that a rate limit allows, unless the wait for it is longer than
   * `patience`. A token that is booked already can only move forward.
   */
  book(request: StartRequest, patience: number): Promise<[booked: boolean, wait: number]>;
  cancelBooking(request: StartRequest): Promise<void>;

  /** Calls back whenever the server may have been replaced by a replica that lagged behind. */
  onFailover(listener: () => void): void;
  /** Refuses new work, and ends the subscription. */
  close(): void;
}
