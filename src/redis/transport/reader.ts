import { noop } from '../../core/values.js';
import type { Connection } from './connection.js';
import { STARTS_WITH } from './scripts.js';

type Texts = (string | null)[];

/** From this length, a text that came too late is taken to have been slow, and Redis to be well. */
const LARGE = 100_000;
const MAX_SLOW_KEYS = 1000;
/** So much of an entry, in either format, is its format and expiry, which tell it from another. */
const START_LENGTH = 16;

/** Reads keys, and learns which values need longer than the timeout to arrive. */
export class Reader {
  private readonly slowKeys = new Set<string>();

  constructor(private readonly connection: Connection) {}

  /** One round trip, or in a cluster one wave of them. Only the first key may hold a large value. */
  read(keys: readonly string[]): Promise<Texts> {
    const { slowKeys } = this;
    return slowKeys.size && slowKeys.has(keys[0]) ? this.readSlow(keys) : this.readInTime(keys);
  }

  private readInTime(keys: readonly string[]): Promise<Texts> {
    if (!this.connection.driver.isCluster) return this.readFromOneNode(keys);
    const replies = keys.map((key) => this.readFromOneNode([key]));
    return Promise.all(replies).then((texts) => texts.flat());
  }

  private readFromOneNode(keys: readonly string[]): Promise<Texts> {
    const { connection } = this;
    const reply = connection.driver.read(keys);
    return connection.watch(keys[0], reply, () => {
      reply.then(([text]) => this.noteLate(keys[0], text), noop);
    });
  }

  /** The other keys are read after the value has come, so that an invalidation meanwhile counts. */
  private async readSlow([key, ...others]: readonly string[]): Promise<Texts> {
    const { connection } = this;
    const sentAt = performance.now();
    const [text] = await connection.watchPatiently(key, connection.driver.read([key]));
    const cameInTime = performance.now() - sentAt < connection.timeout;
    const [isUnchanged, texts] = await Promise.all([
      text && connection.evaluate(STARTS_WITH, [key], text.slice(0, START_LENGTH)),
      this.readInTime(others),
    ]);
    // A value that keeps changing on its way is not waited for again and again.
    if (text && (cameInTime || !Number(isUnchanged))) this.slowKeys.delete(key);
    return [Number(isUnchanged) ? text : null, ...texts];
  }

  private noteLate(key: string, text: string | null): void {
    if (!text || text.length < LARGE) return;
    if (this.slowKeys.size >= MAX_SLOW_KEYS) this.slowKeys.clear();
    this.slowKeys.add(key);
  }
}
