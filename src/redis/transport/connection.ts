import { StoreError } from '../../core/errors/store.js';
import { noop } from '../../core/values.js';
import type { Driver } from './client.js';
import { Watchdog } from './watchdog.js';

/** For how long one unanswered command makes others fail without being sent. */
const STUCK_FOR = 1000;
const RETRY_AFTER = 250;

/** Commands with a time limit. Every failure is a `StoreError`. */
export class Connection {
  closed = false;
  private readonly watchdog: Watchdog;
  /** When a command went unanswered: by key in a cluster, whose other nodes may be well. */
  private readonly stuck = new Map<string, number>();
  private readonly releases = new Set<Promise<unknown>>();

  constructor(
    private readonly driver: Driver,
    private readonly timeout: number,
  ) {
    this.watchdog = new Watchdog(timeout);
  }

  /** Throws if a new piece of work should not even try, so that commands do not pile up. */
  ensureUsable(key: string): void {
    if (this.closed) throw new StoreError('The Redis store has been closed.');
    const stuckAt = this.stuck.size ? this.stuck.get(this.driver.isCluster ? key : '') : undefined;
    if (stuckAt && performance.now() - stuckAt < STUCK_FOR) {
      throw new StoreError('Redis is not answering.');
    }
  }

  /** A key of another Redis type reads as empty text: one more kind of corrupt entry. */
  get(key: string): Promise<string | null> {
    return this.send(key, 'get', [key]).catch((error: Error) => {
      if (error.message.includes('WRONGTYPE')) return '';
      throw error;
    }) as Promise<string | null>;
  }

  /** Sends the whole script: falling back from `EVALSHA` would let later commands overtake it. */
  evaluate<T>(script: string, keys: string[], ...args: (string | number)[]): Promise<T> {
    const operands = [script, String(keys.length), ...keys, ...args.map(String)];
    return this.send(keys[0], 'eval', operands) as Promise<T>;
  }

  /** Gives something up in Redis. If that fails it is tried again, until the `lease` ends it anyway. */
  release<T>(lease: number, send: () => Promise<T>): Promise<T> {
    const until = performance.now() + lease;
    const attempt = (): Promise<T> => {
      const sent = send();
      const ended = sent.then(noop, () => {
        if (!this.closed && performance.now() < until) setTimeout(attempt, RETRY_AFTER).unref();
      });
      this.releases.add(ended);
      void ended.then(() => this.releases.delete(ended));
      return sent;
    };
    return attempt();
  }

  /** Refuses new work, and resolves when the releases on their way have ended. */
  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.releases);
  }

  /** The outcome of some work with Redis, unless it takes longer than the timeout. */
  limit<T>(work: Promise<T>, onTimeout = noop): Promise<T> {
    return new Promise((resolve, reject) => {
      const deadline = this.watchdog.watch(() => {
        onTimeout();
        reject(new StoreError(`Redis did not answer within ${this.timeout} ms.`));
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

  private send(key: string, command: string, args: string[]): Promise<unknown> {
    let reply: Promise<unknown>;
    try {
      reply = this.driver.send(key, command, args);
    } catch (error) {
      reply = Promise.reject(error);
    }
    return this.limit(reply, () => {
      const place = this.driver.isCluster ? key : '';
      const recover = (): unknown => this.stuck.delete(place);
      this.stuck.set(place, performance.now());
      reply.then(recover, recover);
    });
  }
}

/** An error as a `StoreError`. The message of `cause` is repeated, since logs often show no more. */
export function asStoreError(what: string, cause: unknown): StoreError {
  if (cause instanceof StoreError) return cause;
  return new StoreError(`${what}: ${(cause as Error | undefined)?.message ?? cause}`, { cause });
}
