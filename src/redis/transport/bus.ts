import type { Run } from '../../core/call/run.js';
import { setTimer } from '../../core/call/clock.js';
import { noop } from '../../core/values.js';
import type { Driver, Subscriber } from './client.js';
import type { Connection } from './connection.js';

/** Hears what happens to keys, in any process. */
export interface Listener {
  /** `cause` is `INVALIDATED`, or else names who wrote or released the key. */
  heard(key: string, cause: string): void;
  /** The subscription has ended, so that messages may be missed, or could not be made. */
  onSubscriptionLost(wasLive: boolean, error: unknown): void;
}

export const INVALIDATED = '-';

/** How long after a failure the subscription is tried again. */
const RETRY_AFTER = 100;
/** How long the subscription is trusted without a sign of life. */
const PING_AFTER = 1000;
/** How long connecting may take. It goes on in the background, so it may exceed the timeout. */
const CONNECT_WITHIN = 5000;
/** Waiters also look for themselves this often, in case a message is lost or Redis has frozen. */
const POLL_EVERY = 250;

/**
 * The store's subscription. It is opened at first need and, whenever anything goes wrong, thrown
 * away for a new one, so that no gap in the messages can go unnoticed.
 */
export class Bus {
  /** Held weakly, since function forms come and go. */
  private readonly references = new Set<WeakRef<Listener>>();
  /** Set while the subscription is live, and different for each. */
  live: object | undefined = undefined;
  private attempt: { readonly ready: Promise<void>; stop(): void } | undefined = undefined;
  private subscriber: Subscriber | undefined = undefined;
  private retryAt = 0;
  private provenAt = 0;
  private readonly watchers = new Map<string, Set<() => void>>();

  constructor(
    private readonly driver: Driver,
    private readonly connection: Connection,
    readonly channel: string,
  ) {}

  get listeners(): Listener[] {
    return [...this.references].flatMap((reference) => {
      const listener = reference.deref();
      if (!listener) this.references.delete(reference);
      return listener ?? [];
    });
  }

  listen(listener: Listener): void {
    this.references.add(new WeakRef(listener));
  }

  /** Resolves once the subscription is live, has failed, or has taken the timeout. */
  ready(): Promise<void> | undefined {
    if (this.live || this.connection.closed || Date.now() < this.retryAt) return undefined;
    return (this.attempt ??= this.open()).ready;
  }

  /** A connection can die in silence. Checking as it is relied on needs no timer. */
  verify(): void {
    const { live, subscriber } = this;
    if (!live || Math.abs(Date.now() - this.provenAt) < PING_AFTER) return;
    this.provenAt = Date.now();
    this.connection.limit(subscriber!.ping()).catch((error: unknown) => {
      if (this.live === live) this.drop(error);
    });
  }

  /**
   * Asks until `ask` gives no time to wait, and again as soon as a message names the key. It ends
   * early if the run is given up on.
   */
  async poll(key: string, run: Run, ask: () => Promise<number>): Promise<void> {
    let wake = noop;
    let stirred: boolean;
    const watcher = (): void => ((stirred = true), wake());
    const watchers = this.watchers.get(key) ?? new Set();
    this.watchers.set(key, watchers.add(watcher));
    try {
      while (run.open) {
        stirred = false;
        const wait = await ask();
        if (!wait) break;
        if (stirred) continue;
        // A message sent before the subscription was live is lost, so it is worth asking again.
        if (!this.live) void this.ready()?.then(() => this.live && watcher());
        await pause(run, Math.min(wait, POLL_EVERY), (resume) => (wake = resume));
      }
    } finally {
      watchers.delete(watcher);
      if (!watchers.size) this.watchers.delete(key);
    }
  }

  close(): void {
    this.drop(undefined);
    for (const watchers of this.watchers.values()) for (const watcher of watchers) watcher();
  }

  private open(): NonNullable<Bus['attempt']> {
    const { driver, connection } = this;
    const isCurrent = (): boolean => this.attempt === attempt;
    const fail = (error?: unknown): void => {
      if (isCurrent()) this.drop(error ?? new Error('the connection was closed'));
    };
    // Once the user's client has ended, this connection alone must not keep the process alive.
    const onEnd = (): void => this.drop(undefined);
    const stopTimer = setTimer(() => fail(new Error('it took too long')), CONNECT_WITHIN);
    const connect = async (): Promise<void> => {
      const subscriber = await driver.createSubscriber();
      for (const event of ['error', 'end', 'close']) subscriber.on(event, fail);
      if (!isCurrent()) return;
      this.subscriber = subscriber;
      await subscriber.start(this.channel, (message) => this.dispatch(message));
      if (!isCurrent()) return subscriber.stop();
      stopTimer();
      this.live = attempt;
      this.provenAt = Date.now();
    };
    const attempt = {
      ready: connection.limit(connect().catch(fail)).catch(noop),
      stop(): void {
        stopTimer();
        driver.client.off('end', onEnd);
      },
    };
    driver.client.on('end', onEnd);
    return attempt;
  }

  private drop(error: unknown): void {
    const { attempt, subscriber, live } = this;
    this.attempt = this.subscriber = this.live = undefined;
    this.retryAt = Date.now() + RETRY_AFTER;
    attempt?.stop();
    subscriber?.stop();
    if (attempt) for (const listener of this.listeners) listener.onSubscriptionLost(!!live, error);
  }

  private dispatch(message: string): void {
    const space = message.indexOf(' ');
    const key = message.slice(space + 1);
    for (const listener of this.listeners) listener.heard(key, message.slice(0, space));
    for (const watcher of this.watchers.get(key) ?? []) watcher();
  }
}

/** Waits for `ms`, or until the run is given up on. `expose` is handed the way to end it early. */
export function pause(run: Run, ms: number, expose?: (resume: () => void) => void): Promise<void> {
  return new Promise((resolve) => {
    const { signal } = run;
    const resume = (): void => {
      stopTimer();
      signal.removeEventListener('abort', resume);
      resolve();
    };
    const stopTimer = setTimer(resume, ms);
    signal.addEventListener('abort', resume);
    expose?.(resume);
    if (signal.aborted) resume();
  });
}
