import { now } from '../../core/call/clock.js';
import { resettables } from '../../core/resettable.js';
import { leaseKey } from '../names.js';
import {
  ANY_ENTRY,
  type Backend,
  type ClaimReply,
  heldLease,
  type LockRequest,
  type StartRequest,
  type Subscriber,
  type Subscription,
} from './backend.js';
import { closedError } from './errors.js';
import { ExpiringMap } from './expiring-map.js';

/** A time for each token, in order of arrival. */
type Times = Map<string, number>;

/** The times under a key, once those up to `past` are forgotten. */
function timesAfter(all: ExpiringMap<Times>, key: string, past: number): Times {
  const times: Times = all.get(key) ?? new Map();
  for (const [token, time] of times) if (time <= past) times.delete(token);
  return times;
}

function keepTimes(all: ExpiringMap<Times>, key: string, times: Times, ms: number): void {
  all.set(key, times, Math.max(all.msLeft(key), ms));
}

/** The operations of a store, in this process's memory. Each mirrors a script of scripts.ts. */
export class MemoryBackend implements Backend {
  readonly subscription = {
    session: {} as object | undefined,
    open: (): undefined => undefined,
    isProven: (): boolean => !this.closed,
    isPrompt: (): boolean => !this.closed,
  } satisfies Subscription;

  closed = false;
  private texts = new ExpiringMap<string>();
  /** For each lock, when the leases end. */
  private readonly locks = new ExpiringMap<Times>();
  /** For each rate limit, the starts. */
  private windows = new ExpiringMap<Times>();

  constructor(private readonly subscriber: Subscriber) {
    resettables.add(this);
  }

  /** What `resetAll` does. Locks stay with their holders. */
  reset(): void {
    this.texts = new ExpiringMap();
    this.windows = new ExpiringMap();
  }

  ensureUsable(): void {
    if (this.closed) throw closedError();
  }

  async read(keys: readonly string[]): Promise<(string | null)[]> {
    return keys.map((key) => this.texts.get(key) ?? null);
  }

  async remove(key: string, message?: string): Promise<void> {
    this.texts.delete(key);
    if (message) this.subscriber.onMessage(message);
  }

  copiesOf(stampKey: string): readonly string[] {
    return [stampKey];
  }

  copiesFor(_entryKey: string, stampKeys: readonly string[]): readonly string[] {
    return stampKeys;
  }

  async keepStamp(key: string, fresh: string, ms: number): Promise<string> {
    const stamp = this.texts.get(key) ?? fresh;
    this.texts.set(key, stamp, Math.max(this.texts.msLeft(key), ms));
    return stamp;
  }

  async claim(key: string, token: string, ms: number, seen: string): Promise<ClaimReply> {
    const entry = this.texts.get(key);
    if (entry && seen !== ANY_ENTRY && !(seen && entry.startsWith(seen))) {
      return { outcome: 'changed' };
    }
    const lease = this.texts.get(leaseKey(key));
    if (lease && !this.holds(key, token)) {
      return heldLease(lease, this.texts.msLeft(leaseKey(key)));
    }
    this.texts.set(leaseKey(key), token, ms);
    return { outcome: 'won' };
  }

  async seize(key: string, token: string, ms: number, message: string): Promise<void> {
    this.texts.set(leaseKey(key), token, ms);
    this.subscriber.onMessage(message);
  }

  async renew(key: string, token: string, lease: string, ms: number): Promise<boolean> {
    if (!this.holds(key, token)) return false;
    this.texts.set(leaseKey(key), lease, ms);
    return true;
  }

  async write(key: string, token: string, text: string, ms: number): Promise<boolean> {
    if (!this.holds(key, token)) return false;
    if (text) this.texts.set(key, text, ms);
    else this.texts.delete(key);
    return true;
  }

  async release(key: string, token: string, message: string): Promise<void> {
    if (this.holds(key, token)) await this.remove(leaseKey(key), message);
  }

  async joinQueue({ key, token, lease }: LockRequest): Promise<[number, number]> {
    const queue = timesAfter(this.locks, key, now()).set(token, now() + lease);
    keepTimes(this.locks, key, queue, lease);
    const nextEnd = [...queue.values()].reduce((a, b) => Math.min(a, b));
    return [[...queue.keys()].indexOf(token), nextEnd - now()];
  }

  async stayInQueue(request: LockRequest): Promise<boolean> {
    if (!timesAfter(this.locks, request.key, now()).has(request.token)) return false;
    await this.joinQueue(request);
    return true;
  }

  async leaveQueue({ key, token }: LockRequest, message: string): Promise<void> {
    const queue = timesAfter(this.locks, key, now());
    queue.delete(token);
    if (queue.size) this.subscriber.onMessage(message);
    else this.locks.delete(key);
  }

  async book(request: StartRequest, patience: number): Promise<[boolean, number]> {
    const { key, token, limit, per } = request;
    const time = now();
    const bookings = timesAfter(this.windows, key, time - per);
    const booked = bookings.get(token);
    bookings.delete(token);
    const starts = [...bookings.values()].sort((a, b) => a - b);
    let start = time;
    starts.slice(limit - 1).forEach((last, index) => {
      const first = starts[index];
      if (last - first < per && last - per < start) start = Math.max(start, first + per);
    });
    if (booked !== undefined) start = Math.min(start, booked);
    else if (start - time > patience) return [false, start - time];
    keepTimes(this.windows, key, bookings.set(token, start), start + per - time);
    return [true, Math.max(start - time, 0)];
  }

  async cancelBooking({ key, token }: StartRequest): Promise<void> {
    this.windows.get(key)?.delete(token);
  }

  onFailover(): void {}

  close(): void {
    this.closed = true;
    this.subscription.session = undefined;
    this.subscriber.onGap();
  }

  private holds(key: string, token: string): boolean {
    return this.texts.get(leaseKey(key))?.split(' ')[0] === token;
  }
}
