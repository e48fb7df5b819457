import { misuse } from '../../core/decorate/options.js';
import { isThenable, noop } from '../../core/values.js';
import { warn } from '../../core/warnings.js';
import type { Key } from '../../keys/tokens.js';
import { NONE } from '../engine/entry.js';
import { UserStore } from './user-store.js';

/** A store that must answer at once. It holds what the method returned, promises included. */
export class SyncStore extends UserStore {
  /** The promises that were stored as results, to tell them from an async store's answers. */
  private readonly promises = new WeakSet<object>();
  /** Whether a promise comes back as one. It is found out from the first that is written. */
  private holdsPromises: boolean | undefined = undefined;

  override peek(key: Key): unknown {
    return this.get(key);
  }

  override write(
    key: Key,
    result: unknown,
    _value: unknown,
    self: unknown,
  ): Promise<unknown> | undefined {
    if (!isThenable(result)) return this.set(key, result, self);
    if (this.holdsPromises === false) return undefined;
    this.promises.add(result);
    const written = this.set(key, result, self);
    const check = (): void => this.checkPromise(key, self);
    if (written) written.then(check).catch(noop);
    else check();
    return written;
  }

  override holds(result: unknown): boolean {
    return this.holdsPromises !== false || !isThenable(result);
  }

  protected override read(key: unknown, self: unknown): unknown {
    const { store } = this;
    // Nothing can be deleted from a storage, so what is left of the first promise is still there.
    if (this.isStorage && this.holdsPromises === false) return NONE;
    let answer: unknown;
    try {
      answer = store.has ? store.has(key) : store.get(key);
      if (!isThenable(answer) || this.promises.has(answer)) {
        return store.has ? (answer ? store.get(key) : NONE) : (answer ?? NONE);
      }
    } catch (error) {
      return this.report(error, self);
    }
    answer.then(noop, noop);
    return misuse(this.layer, 'its store is async; use @MemoizeAsync');
  }

  private checkPromise(key: Key, self: unknown): void {
    if (this.holdsPromises !== undefined) return;
    const stored = this.read(this.unwrap(key), self);
    if (stored === NONE) return;
    this.holdsPromises = isThenable(stored);
    if (this.holdsPromises) return;
    this.discard(key);
    const instead = this.isStorage ? 'not kept' : 'kept in memory instead';
    const problem = `its store cannot hold a promise, so results are ${instead}`;
    warn(this.layer, 'store', `${problem}; use @PromiseCache, which stores what the promise gives`);
  }
}
