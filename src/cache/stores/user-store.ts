import type { Layer } from '../../core/decorate/layer.js';
import { misuse } from '../../core/decorate/options.js';
import { StoreError } from '../../core/errors/store.js';
import { report } from '../../core/events.js';
import { isThenable, noop } from '../../core/values.js';
import { idOf } from '../../keys/identity.js';
import { spell } from '../../keys/text.js';
import { type Key, tokenize } from '../../keys/tokens.js';
import { NONE } from '../engine/entry.js';
import { UntrustedKeys } from './untrusted-keys.js';

/** The methods that a Map-like store and an `IMemoStorage` have in common. */
export interface Store {
  get(key: unknown): unknown;
  set(key: unknown, value: unknown): unknown;
  has?(key: unknown): unknown;
  delete?(key: unknown): unknown;
  clear?(): unknown;
  readonly size?: unknown;
}

/** Starts every key that bedeck spells, so that none equals a user's own string. */
const SPELLED = 'bedeck:';
/** Keeps identities apart in a store that other processes use too. */
const PROCESS = /* @__PURE__ */ Math.random().toString(36).slice(2);

/**
 * A user's store, behind guards. Its failures are reported, and only those who wait for a change hear of
 * them. Keys are as `storeKeyOf` gives them.
 */
export abstract class UserStore {
  private readonly untrustedKeys: UntrustedKeys;

  /** `isStorage` is true of an `IMemoStorage`, whose idea of a key only it knows. */
  constructor(
    protected readonly layer: Layer,
    protected readonly store: Store,
    readonly isStorage: boolean,
  ) {
    this.untrustedKeys = new UntrustedKeys(layer);
  }

  get canClear(): boolean {
    return !!this.store.clear;
  }

  /** Whether `clearCaches()` may empty it. A store without a `size` may be a shared database. */
  get inMemory(): boolean {
    return this.canClear && typeof this.store.size === 'number';
  }

  /** A key as the store knows it: a list of one key, or for an `IMemoStorage` the arguments. */
  storeKeyOf(key: Key): Key {
    if (this.isStorage) return key;
    const [first] = key;
    // A store without a `size` may be remote, and turn `1` into `'1'`.
    const usable =
      typeof first === 'string'
        ? !first.startsWith(SPELLED)
        : typeof first === 'number' && typeof this.store.size === 'number';
    if (usable && key.length === 1) return key;
    return [SPELLED + spell(tokenize(this.layer, key), (value) => `${PROCESS}.${idOf(value)}`)];
  }

  /** The stored result or `NONE`, or from an async store a promise of either. */
  get(key: Key, self?: unknown): unknown {
    if (this.untrustedKeys.all && this.store.clear) this.clear([])?.catch(noop);
    else if (!this.untrustedKeys.has(key)) return this.read(this.unwrap(key), self);
    return NONE;
  }

  /** Like `get`, but it gives `NONE` for what would have to be waited for. */
  abstract peek(key: Key): unknown;

  /** Stores a run's outcome. `result` is what the method returned, and `value` what that gave. */
  abstract write(
    key: Key,
    result: unknown,
    value: unknown,
    self: unknown,
  ): Promise<unknown> | undefined;

  /** Whether a result that was written can be read back, so that memory need not hold it. */
  holds(_result: unknown): boolean {
    return true;
  }

  /** Rejects with a `StoreError` if the store fails. */
  delete(key: Key): Promise<unknown> | undefined {
    // What a storage inherits from `Map` would look for this very list, and find nothing.
    if (!this.store.delete || (this.isStorage && this.store.delete === Map.prototype.delete)) {
      misuse(this.layer, 'its storage needs delete(args) to invalidate');
    }
    return this.change(key, NONE, () => this.store.delete!(this.unwrap(key)));
  }

  /** Deletes on nobody's behalf, so a failure is only reported. */
  discard(key: Key): void {
    if (!this.isStorage) this.delete(key)?.catch(noop);
  }

  /** `known` are the keys to delete one by one, if the store has no `clear`. */
  clear(known: Key[]): Promise<unknown> | undefined {
    if (this.store.clear) return this.change(undefined, NONE, () => this.store.clear!());
    if (this.isStorage) misuse(this.layer, 'its storage needs clear() to be cleared');
    return Promise.all(known.map((key) => this.delete(key)));
  }

  protected abstract read(key: unknown, self: unknown): unknown;

  protected set(key: Key, value: unknown, self: unknown): Promise<unknown> | undefined {
    const written = this.change(key, value, () => this.store.set(this.unwrap(key), value), self);
    // Only `control(...).set` waits for it.
    written?.catch(noop);
    return written;
  }

  /** Makes one change: `value` is what `key`, or without one every key, then holds. */
  protected change(
    key: Key | undefined,
    _value: unknown,
    apply: () => unknown,
    self?: unknown,
  ): Promise<unknown> | undefined {
    const succeed = (): undefined => void this.untrustedKeys.delete(key);
    const fail = (cause: unknown): Promise<never> => {
      this.untrustedKeys.add(key);
      this.report(cause, self);
      return Promise.reject(new StoreError(`${this.layer.label}: its store failed.`, { cause }));
    };
    try {
      const outcome = apply();
      return isThenable(outcome) ? Promise.resolve(outcome).then(succeed, fail) : succeed();
    } catch (error) {
      return fail(error);
    }
  }

  protected unwrap(key: Key): unknown {
    return this.isStorage ? key : key[0];
  }

  /** Reports a failure of the store, which then counts as a miss. */
  protected report(error: unknown, self: unknown): typeof NONE {
    report(this.layer, self, error, 'store-error');
    return NONE;
  }
}
