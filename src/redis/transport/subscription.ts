import { randomUUID } from 'node:crypto';
import { StoreError } from '../../core/errors/store.js';
import { noop } from '../../core/values.js';
import type { Names } from '../names.js';
import type { Subscriber, Subscription } from './backend.js';
import type { SideConnection } from './clients/driver.js';
import type { Connection } from './connection.js';
import { PROBE, SET } from './scripts.js';
import { setBackgroundTimer } from './timers.js';

/** How long after a failure the subscription is tried again. */
const RETRY_AFTER = 100;
/** How long after the last proof a new one is sought, and how long that last one counts. */
const PROBE_AFTER = 1000;
const PROOF_LASTS = 2000;
/** How long connecting or probing may take. Both go on in the background. */
const PATIENCE = 5000;
/** How long the note of an unpublished invalidation is kept, for processes that are idle. */
const NOTE_LASTS = 30 * 24 * 3600 * 1000;

/** One connection's time as the subscription. */
interface Attempt {
  readonly cleanUps: (() => void)[];
  ready?: Promise<void>;
  side?: SideConnection;
  /** The probe that is on its way. */
  probe?: { readonly message: string; readonly onEcho: () => void };
}

/**
 * The store's subscription, on a connection of its own. Whenever anything goes wrong it is thrown
 * away for a new one, so that no gap in the messages can go unnoticed.
 */
export class RedisSubscription implements Subscription {
  session: object | undefined = undefined;
  private attempt: Attempt | undefined = undefined;
  private retryAt = 0;
  private provenAt = 0;
  private lastNote = '';

  constructor(
    private readonly connection: Connection,
    private readonly names: Names,
    private readonly subscriber: Subscriber,
  ) {}

  open(): Promise<void> | undefined {
    const { connection } = this;
    if (this.session || performance.now() < this.retryAt) return undefined;
    if (connection.closed || !connection.driver.isOpen()) return undefined;
    const attempt: Attempt = (this.attempt ??= { cleanUps: [] });
    return (attempt.ready ??= connection
      .limit(this.connect(attempt).catch((error: unknown) => this.fail(attempt, error)))
      .catch(noop));
  }

  /** A connection can die in silence. Checking as it is relied on needs no timer. */
  isProven(): boolean {
    const { attempt, session } = this;
    if (!attempt || !session) return false;
    const age = performance.now() - this.provenAt;
    if (age > PROBE_AFTER && !attempt.probe) {
      this.probe(attempt).catch((error: unknown) => this.fail(attempt, error));
    }
    return age < PROOF_LASTS;
  }

  /** A node of a cluster does not wait for the others to have a message. */
  isPrompt(): boolean {
    return !this.connection.driver.isCluster && this.isProven();
  }

  /** Says that Redis refused to publish an invalidation, here and to the next probe of each process. */
  async noteUnpublished(): Promise<void> {
    const { channel, unpublished } = this.names;
    this.subscriber.onError(
      new StoreError(
        `Redis refused to publish an invalidation, so local tiers hear of it late. Let this user publish to &${channel} (docs/redis.md).`,
      ),
    );
    await this.connection.evaluate(SET, [unpublished], randomUUID(), NOTE_LASTS);
  }

  close(): void {
    const { attempt, session } = this;
    this.attempt = this.session = undefined;
    this.retryAt = performance.now() + RETRY_AFTER;
    for (const cleanUp of attempt?.cleanUps ?? []) cleanUp();
    attempt?.side?.close();
    if (session) this.subscriber.onGap();
  }

  private async connect(attempt: Attempt): Promise<void> {
    const { driver } = this.connection;
    const stopTimer = setBackgroundTimer(() => this.fail(attempt, 'it took too long'), PATIENCE);
    attempt.cleanUps.push(
      stopTimer,
      driver.onEnd(() => this.close()),
    );
    // A cluster passes each message to all its nodes, so any one of them will do.
    const masters = driver.masters();
    if (!masters.length) throw new Error('the client knows no master');
    const side = await masters[Math.floor(Math.random() * masters.length)]();
    if (this.attempt !== attempt) return;
    attempt.side = side;
    await side.connect((error) => this.fail(attempt, error ?? 'the connection was closed'));
    await side.subscribe(this.names.channel, (message) => {
      if (message === attempt.probe?.message) attempt.probe.onEcho();
      else this.subscriber.onMessage(message);
    });
    await this.probe(attempt);
    stopTimer();
    if (this.attempt === attempt) this.session = {};
  }

  /**
   * Publishes a message as invalidations are published, and waits to hear it. A `PING` would still be
   * answered by a node that has left its cluster, or a master that has been replaced.
   */
  private async probe(attempt: Attempt): Promise<void> {
    const { connection, names } = this;
    const sentAt = performance.now();
    const message = `? ${randomUUID()}`;
    const echo = new Promise<void>((onEcho) => (attempt.probe = { message, onEcho }));
    const [published, note] = await connection.evaluatePatiently<[number, string]>(
      PATIENCE,
      PROBE,
      [names.unpublished],
      names.channel,
      message,
    );
    await connection.limit<unknown>(Number(published) ? echo : attempt.side!.ping());
    if (this.attempt !== attempt) return;
    attempt.probe = undefined;
    this.provenAt = sentAt;
    if (this.session && note && note !== this.lastNote) {
      this.session = {};
      this.subscriber.onGap();
    }
    this.lastNote = note;
  }

  private fail(attempt: Attempt, cause: unknown): void {
    if (this.attempt !== attempt) return;
    this.close();
    const reason = (cause as Error).message ?? cause;
    this.subscriber.onError(
      new StoreError(`The subscription to Redis dropped: ${reason}`, { cause }),
    );
  }
}
