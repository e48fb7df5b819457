import { setTimeout as sleep } from 'node:timers/promises';
import { StoreError } from '../../core/errors/store.js';
import { noop } from '../../core/values.js';
import type { Driver } from './clients/driver.js';
import { asStoreError, closedError } from './errors.js';
import { Watchdog } from './watchdog.js';

/** While Redis does not answer, it is tested, and a test's verdict trusted, for so long at a time. */
const TEST_EVERY = 1000;
/** A cluster refuses a script on two keys while their slot moves. It is sent again this often. */
const RESEND_EVERY = 25;
/** The longest wait for one answer while Redis is well, since a connection can die in silence. */
const MAX_PATIENCE = 30_000;

type Argument = string | number;

/** Commands on the user's client, each with a time limit. Every failure is a `StoreError`. */
export class Connection {
  closed = false;
  private readonly watchdog: Watchdog;
  /** Where a command is overdue, and when that place was last tested. */
  private readonly overdue = new Map<string, number>();
  private health: { readonly at: number; readonly isUp: Promise<boolean> } | undefined = undefined;

  constructor(
    readonly driver: Driver,
    readonly timeout: number,
  ) {
    this.watchdog = new Watchdog(timeout);
  }

  /** Throws while an earlier command is overdue, since a new one would only wait behind it. */
  ensureUsable(key: string): void {
    if (this.closed) throw closedError();
    if (!this.overdue.size) return;
    const place = this.placeOf(key);
    const testedAt = this.overdue.get(place);
    if (testedAt === undefined) return;
    if (performance.now() - testedAt > TEST_EVERY) {
      // A client can drop a command without a word. This one is small, whatever the other was.
      this.markOverdue(place, this.driver.evaluate('return 1', [key], []));
    }
    throw new StoreError('Redis is not answering.');
  }

  /** Sends the whole script: falling back from `EVALSHA` would let later commands overtake it. */
  evaluate<T>(script: string, keys: string[], ...args: Argument[]): Promise<T> {
    return this.watch(keys[0], this.send<T>(this.timeout, script, keys, args));
  }

  /**
   * For work that has no way around Redis. It outlasts the timeout, up to `patience`, as long as
   * Redis answers on other connections: this one may be carrying a large value, or a slot moving.
   */
  async evaluatePatiently<T>(
    patience: number,
    script: string,
    keys: string[],
    ...args: Argument[]
  ): Promise<T> {
    const ms = Math.min(patience, MAX_PATIENCE);
    const deadline = performance.now() + ms;
    if (this.overdue.has(this.placeOf(keys[0])) && !(await this.isServerUp())) {
      this.ensureUsable(keys[0]);
    }
    const reply = this.send<T>(Math.max(ms, this.timeout), script, keys, args);
    return this.watchPatiently(keys[0], reply, deadline);
  }

  /** The reply to a command on a key, unless it takes longer than the timeout. */
  watch<T>(key: string, reply: Promise<T>, onTimeout?: () => void): Promise<T> {
    return this.limit(reply, () => {
      this.markOverdue(this.placeOf(key), reply);
      onTimeout?.();
    });
  }

  /** Like `watch`, but up to `deadline` it waits on, as long as Redis answers on other connections. */
  async watchPatiently<T>(
    key: string,
    reply: Promise<T>,
    deadline = performance.now() + MAX_PATIENCE,
  ): Promise<T> {
    const ended = reply.catch(noop).then(() => true);
    while (!(await this.watch(key, ended).catch(() => false))) {
      const mayGoOn = !this.closed && performance.now() < deadline;
      if (!mayGoOn || !(await Promise.race([ended, this.isServerUp()]))) throw this.timeoutError();
    }
    return this.limit(reply);
  }

  /** The outcome of some work with Redis, unless it takes longer than the timeout. */
  limit<T>(work: Promise<T>, onTimeout = noop): Promise<T> {
    return new Promise((resolve, reject) => {
      const deadline = this.watchdog.watch(() => {
        onTimeout();
        reject(this.timeoutError());
      });
      work.then(
        (value) => {
          this.watchdog.release(deadline);
          resolve(value);
        },
        (cause: unknown) => {
          this.watchdog.release(deadline);
          reject(asStoreError('Redis failed', cause));
        },
      );
    });
  }

  private timeoutError(): StoreError {
    return new StoreError(`Redis did not answer within ${this.timeout} ms.`);
  }

  private async send<T>(ms: number, script: string, keys: string[], args: Argument[]): Promise<T> {
    const deadline = performance.now() + ms;
    for (;;) {
      try {
        return (await this.driver.evaluate(script, keys, args.map(String))) as T;
      } catch (error) {
        const isMoving = String(error).includes('TRYAGAIN');
        if (!isMoving || performance.now() + RESEND_EVERY >= deadline) throw error;
        await sleep(RESEND_EVERY);
      }
    }
  }

  /** In a cluster each key stands for itself, since the other nodes may be well. */
  private placeOf(key: string): string {
    return this.driver.isCluster ? key : '';
  }

  private markOverdue(place: string, reply: Promise<unknown>): void {
    const recover = (): void => {
      this.overdue.delete(place);
      this.health = undefined;
    };
    this.overdue.set(place, performance.now());
    reply.then(recover, recover);
  }

  /** Whether every master answers on a new connection. */
  private isServerUp(): Promise<boolean> {
    const at = performance.now();
    if (!this.health || at - this.health.at > TEST_EVERY) {
      const pings = this.driver.masters().map(async (create) => {
        const side = await this.limit(create());
        try {
          await this.limit(side.connect(noop));
          await this.limit(side.ping());
        } finally {
          side.close();
        }
      });
      const isUp = Promise.all(pings).then(
        () => pings.length > 0,
        () => false,
      );
      this.health = { at, isUp };
    }
    return this.health.isUp;
  }
}
