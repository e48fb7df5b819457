import { StoreError } from '../core/errors/store.js';
import { noop } from '../core/values.js';
import type { Driver } from './client.js';
import { Watchdog } from './watchdog.js';

/** For how long one unanswered command makes others fail without being sent. */
const STUCK_FOR = 1000;

/** Commands with a time limit. Every failure is a `StoreError`. */
export class Connection {
  closed = false;
  private readonly watchdog: Watchdog;
  private stuckAt: number | undefined = undefined;

  constructor(
    private readonly driver: Driver,
    private readonly timeout: number,
  ) {
    this.watchdog = new Watchdog(timeout);
  }

  /** Throws if a new piece of work should not even try, so that commands do not pile up. */
  ensureUsable(): void {
    if (this.closed) throw new StoreError('The Redis store has been closed.');
    if (this.stuckAt !== undefined && Math.abs(Date.now() - this.stuckAt) < STUCK_FOR) {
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
      // In a cluster, the other nodes may be well.
      if (this.driver.isCluster) return;
      const recover = (): void => (this.stuckAt = undefined);
      this.stuckAt = Date.now();
      reply.then(recover, recover);
    });
  }
}

/** An error as a `StoreError`. The message of `cause` is repeated, since logs often show no more. */
export function asStoreError(what: string, cause: unknown): StoreError {
  if (cause instanceof StoreError) return cause;
  return new StoreError(`${what}: ${(cause as Error | undefined)?.message ?? cause}`, { cause });
}
