import { StoreError } from '../core/errors/store.js';
import { report } from '../core/events.js';
import type { Layer } from '../core/layer.js';
import { misuse } from '../core/options.js';
import { isThenable, noop } from '../core/values.js';
import { idOf } from '../keys/identity.js';
import { spell } from '../keys/text.js';
import { tokenize } from '../keys/tokens.js';
import { NONE } from './entry.js';

/** The methods that a Map-like store and an `IMemoStorage` have in common. */
export interface Store {
  get(key: unknown): unknown;
  set(key: unknown, value: unknown): unknown;
  has?(key: unknown): unknown;
  delete?(key: unknown): unknown;
  clear?(): unknown;
  readonly size?: unknown;
}

/** A key as a store knows it: a list of one key, or for an `IMemoStorage` the arguments. */
export type Address = readonly unknown[];

/** Starts every key that bedeck spells, so that none equals a user's own string. */
const SPELLED = 'bedeck:';
/** Keeps identities apart in a store that other processes use too. */
const PROCESS = Math.random().toString(36).slice(2);

/** A user's synchronous store, behind guards: its failures are reported and never thrown. */
export class Shelf {
  /** Whether `clearCaches()` may empty it. */
  inMemory: boolean;

  /** `tracksItself` is true of an `IMemoStorage`, whose idea of a key only it knows. */
  constructor(
    protected readonly layer: Layer,
    protected readonly store: Store,
    readonly tracksItself: boolean,
  ) {
    this.inMemory = !tracksItself || !!store.clear;
  }

  addressOf(parts: readonly unknown[]): Address {
    if (this.tracksItself) return parts;
    const [key] = parts;
    // A store without a `size` may be remote, and turn `1` into `'1'`.
    const usable =
      typeof key === 'string'
        ? !key.startsWith(SPELLED)
        : typeof key === 'number' && typeof this.store.size === 'number';
    if (usable && parts.length === 1) return parts;
    const tokens = tokenize(this.layer.label, parts);
    return [SPELLED + spell(tokens, (value) => `${PROCESS}.${idOf(value)}`)];
  }

  /** The stored result, or `NONE`. */
  get(address: Address, self?: unknown): unknown {
    const { store } = this;
    const key = this.keyAt(address);
    try {
      const present = store.has?.(key);
      if (isThenable(present)) misuse(this.layer, 'its store is async; use @MemoizeAsync');
      if (store.has && !present) return NONE;
      const value = store.get(key);
      return value === undefined && !present ? NONE : value;
    } catch (error) {
      this.failed(error, self);
      return NONE;
    }
  }

  peek(address: Address): unknown {
    return this.get(address);
  }

  set(address: Address, value: unknown, self: unknown): void {
    const write = (): unknown => this.store.set(this.keyAt(address), value);
    this.change(address, value, write, self)?.catch(noop);
  }

  /** Rejects with a `StoreError` if the store fails. */
  delete(address: Address): Promise<unknown> | undefined {
    if (!this.store.delete) misuse(this.layer, 'its storage needs delete(args) to invalidate');
    return this.change(address, NONE, () => this.store.delete!(this.keyAt(address)));
  }

  /** Deletes on nobody's behalf, so a failure is only reported. */
  discard(address: Address): void {
    if (!this.tracksItself) this.delete(address)?.catch(noop);
  }

  clear(known: Address[]): Promise<unknown> | undefined {
    if (this.store.clear) return this.change(undefined, NONE, () => this.store.clear!());
    if (this.tracksItself) misuse(this.layer, 'its storage needs clear() to be cleared');
    return Promise.all(known.map((address) => this.delete(address)));
  }

  /** Makes one change: `value` is what `address`, or without one every address, then holds. */
  protected change(
    _address: Address | undefined,
    _value: unknown,
    write: () => unknown,
    self?: unknown,
  ): Promise<unknown> | undefined {
    try {
      write();
      return undefined;
    } catch (error) {
      return Promise.reject(this.failed(error, self));
    }
  }

  protected keyAt(address: Address): unknown {
    return this.tracksItself ? address : address[0];
  }

  protected failed(cause: unknown, self: unknown): StoreError {
    report(this.layer, self, cause, 'store-error');
    return new StoreError(`${this.layer.label}: its store failed.`, { cause });
  }
}
