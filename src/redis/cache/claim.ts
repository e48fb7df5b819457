import { createHash, randomUUID } from 'node:crypto';
import { noop } from '../../core/values.js';
import { keepUp } from '../transport/lease.js';
import type { Link } from '../link.js';
import { leaseKey } from '../names.js';
import { CLAIM, FINISH, LIST, RENEW } from '../scripts.js';

/** An index lists a key for this much longer than needed, so that it never expires first. */
const INDEX_MARGIN = 60_000;

/** What a claim is for. */
export interface Subject {
  readonly key: string;
  /** The indexes that must list the key: its namespace's and its tags'. */
  readonly indexes: readonly string[];
  readonly lease: number;
  /** Names the claimant in messages, so that it can ignore its own. */
  readonly origin: string;
  readonly onError: (error: unknown) => void;
  readonly onLost: () => void;
}

/** The right to run for one key and write its entry, which one process holds at a time. */
export class Claim {
  private readonly token = randomUUID();
  private readonly keys: string[];
  /** Whether Redis may think that the lease is ours. */
  private held = false;
  private lost = false;
  private stopUpkeep = noop;

  constructor(
    private readonly link: Link,
    private readonly subject: Subject,
  ) {
    this.keys = [subject.key, leaseKey(subject.key)];
  }

  /**
   * Gives an entry other than the `useless` one (with `true`, any is useless), else `0` if the
   * lease is won (`-1` if there is no entry), else how long another's lasts.
   */
  async attempt(useless: string | true | null): Promise<string | number> {
    const { connection } = this.link;
    const { lease, onError } = this.subject;
    const seen =
      useless === true
        ? '*'
        : useless === null
          ? ''
          : createHash('sha1').update(useless).digest('hex');
    const since = performance.now();
    connection.ensureUsable(this.keys[0]);
    // A command that times out may still be carried out.
    this.held = true;
    const reply = await connection.evaluate<[string] | number>(
      CLAIM,
      this.keys,
      this.token,
      lease,
      seen,
    );
    const outcome = Array.isArray(reply) ? reply[0] : Number(reply);
    if (typeof outcome === 'string' || outcome > 0) {
      this.held = false;
      return outcome;
    }
    // Listed before the method runs, so that an invalidation finds the lease and takes it away.
    await this.list(0);
    if (!this.held) return outcome;
    const renew = async (): Promise<boolean> => {
      void this.link.bus.ready();
      await this.list(0);
      return !!Number(await connection.evaluate(RENEW, [this.keys[1]], this.token, lease));
    };
    this.stopUpkeep = keepUp({
      ms: lease,
      since,
      renew,
      onError,
      onLost: () => ((this.lost = true), this.subject.onLost()),
    });
    return outcome;
  }

  /** Writes the entry, to be kept for `life`, and gives the lease up. Says whether it was written. */
  async write(entry: string, life: number): Promise<boolean> {
    if (this.lost) return false;
    await this.list(life);
    return this.finish(entry, life);
  }

  /** Gives the lease up, which wakes the waiters. Says whether it was still held. */
  async finish(...change: [] | [entry: string, life: number]): Promise<boolean> {
    const { connection, bus } = this.link;
    const { origin, key, lease } = this.subject;
    this.stopUpkeep();
    if (!this.held) return false;
    this.held = false;
    const message = `${origin} ${key}`;
    const send = (): Promise<unknown> =>
      connection.evaluate(FINISH, this.keys, this.token, bus.channel, message, ...change);
    return !!Number(await connection.release(lease, send));
  }

  private list(life: number): Promise<unknown> {
    const { key, indexes, lease } = this.subject;
    const horizon = life + lease + INDEX_MARGIN;
    return Promise.all(
      indexes.map((index) => this.link.connection.evaluate(LIST, [index], key, horizon)),
    );
  }
}
