// All that is kept for the entries of format 1, which record no stamps. Each is listed instead in the
// index, a sorted set, of its namespace and of each of its tags.

import { hashTag, leaseKey, type Names } from '../names.js';
import type { Backend } from '../transport/backend.js';
import { INVALIDATED } from '../transport/bus.js';
import type { Connection } from '../transport/connection.js';
import { SET } from '../transport/scripts.js';
import type { ParsedHeader } from './format.js';
import type { Invalidation } from './invalidator.js';

const HEADER = /^1:(\d+):(\d+):/;

/** How long it is remembered that a tag was invalidated. */
const MARK_LASTS = 30 * 24 * 3600 * 1000;

/** KEYS: any. */
const EXISTS = `return redis.call('EXISTS', KEYS[1])`;

/** KEYS: index. ARGV: an entry's key. */
const IS_LISTED = `return redis.call('ZSCORE', KEYS[1], ARGV[1]) and 1 or 0`;

/** KEYS: index. ARGV: cursor. Gives the next cursor, and keys with their scores. */
const SCAN = `return redis.call('ZSCAN', KEYS[1], ARGV[1], 'COUNT', 500)`;

/** KEYS: entries and their leases. ARGV: channel, cause, and the entries as messages name them. */
const REMOVE_ALL = `
for _, key in ipairs(KEYS) do redis.call('DEL', key) end
for i = 3, #ARGV do redis.pcall('PUBLISH', ARGV[1], ARGV[2] .. ' ' .. ARGV[i]) end
return 1`;

/** KEYS: index. ARGV: keys with the scores that SCAN gave. A key that is listed again has a new score. */
const UNLIST = `
for i = 1, #ARGV, 2 do
  if tonumber(redis.call('ZSCORE', KEYS[1], ARGV[i])) == tonumber(ARGV[i + 1]) then
    redis.call('ZREM', KEYS[1], ARGV[i])
  end
end
return 1`;

/** Reads and invalidates what a process of format 1 has stored, or still stores. */
export class Format1 {
  /** Set once any tag is invalidated: an entry that is not listed may then have been passed over. */
  private readonly someTagsMark: string;
  /** Set when all tags are invalidated at once, since their indexes cannot be found. */
  private readonly allTagsMark: string;

  constructor(
    private readonly connection: Connection,
    private readonly backend: Backend,
    private readonly names: Names,
  ) {
    this.someTagsMark = `${names.prefix}format-1:some-tags`;
    this.allTagsMark = `${names.prefix}format-1:all-tags`;
  }

  parseHeader(entry: string): ParsedHeader | undefined {
    const match = HEADER.exec(entry);
    if (!match) return undefined;
    return { text: match[0], expires: +match[1], grace: +match[2], version: '', stamps: '' };
  }

  /** Whether no invalidation can have missed an entry, even if Redis has evicted an index. */
  async isCurrent(key: string, tags: readonly string[]): Promise<boolean> {
    const ask = async (script: string, subject: string): Promise<boolean> =>
      !!Number(await this.connection.evaluate(script, [subject], key));
    const marks = this.backend.copiesFor(key, [this.allTagsMark, this.someTagsMark]);
    const [allInvalidated, someInvalidated, ...listings] = await Promise.all([
      ...marks.map((mark) => ask(EXISTS, mark)),
      ...tags.map((tag) => ask(IS_LISTED, this.indexOf(tag))),
    ]);
    return !allInvalidated && (!someInvalidated || listings.every(Boolean));
  }

  /** Whether an invalidation under this key concerns entries of format 1. */
  owns(key: string): boolean {
    return key === this.allTagsMark || key.startsWith(`${this.names.prefix}tag:{`);
  }

  invalidationOf(tag: string): Invalidation {
    const index = this.indexOf(tag);
    return {
      key: index,
      touches: [index, ...this.backend.copiesOf(this.someTagsMark)],
      send: () => Promise.all([this.mark(this.someTagsMark), this.removeListed(index)]),
      wider: { key: this.allTagsMark, send: () => this.mark(this.allTagsMark) },
    };
  }

  private indexOf(tag: string): string {
    return `${this.names.prefix}tag:{${hashTag(tag)}}`;
  }

  /** In a cluster a mark has copies, as a stamp does. */
  private mark(key: string): Promise<unknown> {
    const copies = this.backend.copiesOf(key);
    return Promise.all(copies.map((copy) => this.connection.evaluate(SET, [copy], 1, MARK_LASTS)));
  }

  /** A key leaves the index only after its entry has gone, so a failed attempt can be repeated. */
  private async removeListed(index: string): Promise<void> {
    const { connection } = this;
    let cursor = '0';
    do {
      let listed: string[];
      [cursor, listed] = await connection.evaluate<[string, string[]]>(SCAN, [index], cursor);
      if (!listed.length) continue;
      const keys = listed.filter((_, at) => at % 2 === 0);
      // In a cluster, one script reaches one slot.
      const batches = connection.driver.isCluster ? keys.map((key) => [key]) : [keys];
      await Promise.all(batches.map((batch) => this.remove(batch)));
      await connection.evaluate(UNLIST, [index], ...listed);
    } while (cursor !== '0');
  }

  private remove(entries: string[]): Promise<unknown> {
    const keys = entries.flatMap((key) => [key, leaseKey(key)]);
    return this.connection.evaluate(REMOVE_ALL, keys, this.names.channel, INVALIDATED, ...entries);
  }
}
