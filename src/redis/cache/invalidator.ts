import { StoreError } from '../../core/errors/store.js';
import { noop } from '../../core/values.js';
import { INVALIDATED } from '../transport/bus.js';
import type { Connection } from '../transport/connection.js';
import { leaseKey } from '../names.js';
import { INVALIDATE, SCAN, UNLIST } from '../scripts.js';

/** Removes entries from Redis, and knows which removals are still on their way. */
export class Invalidator {
  /** By the name of the entry or index. */
  private readonly pending = new Map<string, Promise<unknown>>();

  constructor(
    private readonly connection: Connection,
    private readonly channel: string,
  ) {}

  get busy(): boolean {
    return this.pending.size > 0;
  }

  /** Resolves when the removals that concern these entries or indexes have ended. */
  settled(names: string[] = [...this.pending.keys()]): Promise<unknown> {
    return Promise.all(names.map((name) => this.pending.get(name)));
  }

  dropEntry(key: string): Promise<unknown> {
    return this.track(key, () => this.remove(key));
  }

  /** A key leaves the index only after its entry has gone, so a failed attempt can be repeated. */
  dropIndex(index: string): Promise<unknown> {
    return this.track(index, async () => {
      const { connection } = this;
      let cursor = '0';
      do {
        let listed: string[];
        [cursor, listed] = await connection.evaluate<[string, string[]]>(SCAN, [index], cursor);
        if (!listed.length) continue;
        await Promise.all(listed.filter((_, at) => at % 2 === 0).map((key) => this.remove(key)));
        await connection.evaluate(UNLIST, [index], ...listed);
      } while (cursor !== '0');
    });
  }

  private remove(key: string): Promise<unknown> {
    const message = `${INVALIDATED} ${key}`;
    return this.connection.evaluate(INVALIDATE, [key, leaseKey(key)], this.channel, message);
  }

  private track(name: string, work: () => Promise<unknown>): Promise<unknown> {
    if (this.connection.closed) {
      return Promise.reject(new StoreError('The Redis store has been closed.'));
    }
    const outcome = work();
    const ended = Promise.all([this.pending.get(name), outcome.catch(noop)]).then(() => {
      if (this.pending.get(name) === ended) this.pending.delete(name);
    });
    this.pending.set(name, ended);
    return outcome;
  }
}
