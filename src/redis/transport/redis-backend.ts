import { leaseKey, type Names } from '../names.js';
import {
  type Backend,
  type ClaimReply,
  heldLease,
  type LockRequest,
  type StartRequest,
  type Subscriber,
} from './backend.js';
import type { Connection } from './connection.js';
import { Reader } from './reader.js';
import * as scripts from './scripts.js';
import { COPY_TAGS, copyTagFor } from './slots.js';
import { RedisSubscription } from './subscription.js';

/** The operations of a store, on Redis. A client may be set to give numbers as text. */
export class RedisBackend implements Backend {
  readonly subscription: RedisSubscription;
  private readonly channel: string;
  private readonly reader: Reader;
  private readonly cleanUps: (() => void)[] = [];

  constructor(
    private readonly connection: Connection,
    names: Names,
    subscriber: Subscriber,
  ) {
    this.channel = names.channel;
    this.reader = new Reader(connection);
    this.subscription = new RedisSubscription(connection, names, subscriber);
  }

  get closed(): boolean {
    return this.connection.closed;
  }

  ensureUsable(key: string): void {
    this.connection.ensureUsable(key);
  }

  read(keys: readonly string[]): Promise<(string | null)[]> {
    return this.reader.read(keys);
  }

  async remove(key: string, message?: string): Promise<void> {
    const args = message ? [this.channel, message] : [];
    const published = await this.connection.evaluate(scripts.REMOVE, [key], ...args);
    if (!Number(published)) await this.subscription.noteUnpublished();
  }

  copiesOf(stampKey: string): readonly string[] {
    return this.connection.driver.isCluster ? COPY_TAGS.map((tag) => stampKey + tag) : [stampKey];
  }

  copiesFor(entryKey: string, stampKeys: readonly string[]): readonly string[] {
    const { isCluster, masterOf } = this.connection.driver;
    if (!isCluster) return stampKeys;
    const tag = copyTagFor(entryKey, masterOf);
    return stampKeys.map((key) => key + tag);
  }

  keepStamp(key: string, fresh: string, ms: number): Promise<string> {
    return this.connection.evaluate(scripts.KEEP_STAMP, [key], fresh, ms);
  }

  async claim(key: string, token: string, ms: number, seen: string): Promise<ClaimReply> {
    const [outcome, lease, msLeft] = await this.connection.evaluate<
      [ClaimReply['outcome'], string, number]
    >(scripts.CLAIM, [key, leaseKey(key)], token, ms, seen);
    return outcome === 'held' ? heldLease(lease, Number(msLeft)) : { outcome };
  }

  async seize(key: string, token: string, ms: number, message: string): Promise<void> {
    const args = [token, ms, this.channel, message];
    const published = await this.connection.evaluate(scripts.SEIZE, [leaseKey(key)], ...args);
    if (!Number(published)) await this.subscription.noteUnpublished();
  }

  async renew(key: string, token: string, lease: string, ms: number): Promise<boolean> {
    const keys = [leaseKey(key)];
    return !!Number(await this.connection.evaluate(scripts.RENEW, keys, token, lease, ms));
  }

  async write(key: string, token: string, text: string, ms: number): Promise<boolean> {
    const keys = [key, leaseKey(key)];
    return !!Number(await this.connection.evaluate(scripts.WRITE, keys, token, text, ms));
  }

  async release(key: string, token: string, message: string): Promise<void> {
    await this.connection.evaluate(scripts.RELEASE, [leaseKey(key)], token, this.channel, message);
  }

  async joinQueue(request: LockRequest, patience: number): Promise<[number, number]> {
    const [place, msLeft] = await this.queue(request, patience, 1);
    return [Number(place), Number(msLeft)];
  }

  async stayInQueue(request: LockRequest): Promise<boolean> {
    const [place] = await this.queue(request, request.lease, 0);
    return Number(place) >= 0;
  }

  async leaveQueue({ key, token, lease }: LockRequest, message: string): Promise<void> {
    const keys = [key, leaseKey(key)];
    const args = [token, this.channel, message];
    await this.connection.evaluatePatiently(lease, scripts.LEAVE_QUEUE, keys, ...args);
  }

  async book(request: StartRequest, patience: number): Promise<[boolean, number]> {
    const { key, token, limit, per } = request;
    const [booked, wait] = await this.connection.evaluatePatiently<number[]>(
      patience || Infinity,
      scripts.BOOK,
      [key],
      token,
      limit,
      per,
      patience === Infinity ? -1 : patience,
    );
    return [!!Number(booked), Number(wait)];
  }

  async cancelBooking({ key, token }: StartRequest): Promise<void> {
    await this.connection.evaluate(scripts.CANCEL_BOOKING, [key], token);
  }

  onFailover(listener: () => void): void {
    this.cleanUps.push(this.connection.driver.onReconnect(listener));
  }

  close(): void {
    this.connection.closed = true;
    this.subscription.close();
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
  }

  private queue(
    { key, token, lease }: LockRequest,
    patience: number,
    join: 0 | 1,
  ): Promise<number[]> {
    const keys = [key, leaseKey(key)];
    return this.connection.evaluatePatiently(patience, scripts.QUEUE, keys, token, lease, join);
  }
}
