import { StoreError } from '../core/errors/store.js';
import { report } from '../core/events.js';
import type { Layer } from '../core/decorate/layer.js';
import { misuse } from '../core/decorate/options.js';
import { isThenable, noop } from '../core/values.js';
import { idOf } from '../keys/identity.js';
import { KeyTable, Slot } from '../keys/table.js';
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

/** What a synchronous shelf finds in a store that turns out to be async. */
export const ASYNC: unique symbol = /* @__PURE__ */ Symbol('async');

const MAX_DOUBTS = 10_000;

/** A user's synchronous store, behind guards: its failures are reported and never thrown. */
export class Shelf {
  /** Keys at which a failed change may have left an old result, oldest first. */
  private readonly doubts = new Set<Slot>();
  private readonly doubtsByKey: KeyTable<Slot>;
  private clearFailed = false;
  /** The promises that were stored as results, to tell them from an async store's answers. */
  private readonly promises = new WeakSet<object>();

  /** `tracksItself` is true of an `IMemoStorage`, whose idea of a key only it knows. */
  constructor(
    protected readonly layer: Layer,
    protected readonly store: Store,
    readonly tracksItself: boolean,
  ) {
    this.doubtsByKey = new KeyTable(layer.label);
  }

  /** Whether `clearCaches()` may empty it. A store without a `size` may be a shared database. */
  get inMemory(): boolean {
    return !!this.store.clear && typeof this.store.size === 'number';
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
    if (this.clearFailed) {
      this.clear([])?.catch(noop);
      return NONE;
    }
    if (this.doubts.size && this.doubtsByKey.get(address)) return NONE;
    try {
      return this.read(this.keyAt(address), self);
    } catch (error) {
      this.failed(error, self);
      return NONE;
    }
  }

  peek(address: Address): unknown {
    const found = this.get(address);
    return found === ASYNC ? NONE : found;
  }

  set(address: Address, value: unknown, self: unknown): void {
    if (isThenable(value)) this.promises.add(value);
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

  protected read(key: unknown, _self: unknown): unknown {
    const { store } = this;
    const answer = store.has ? store.has(key) : store.get(key);
    if (isThenable(answer) && !this.promises.has(answer)) {
      answer.then(noop, noop);
      return ASYNC;
    }
    if (store.has) return answer ? store.get(key) : NONE;
    return answer ?? NONE;
  }

  /** Makes one change: `value` is what `address`, or without one every address, then holds. */
  protected change(
    address: Address | undefined,
    _value: unknown,
    write: () => unknown,
    self?: unknown,
  ): Promise<unknown> | undefined {
    const succeed = (): void => this.trust(address, true);
    const fail = (error: unknown): never => {
      this.trust(address, false);
      throw this.failed(error, self);
    };
    let outcome: unknown;
    try {
      outcome = write();
    } catch (error) {
      this.trust(address, false);
      return Promise.reject(this.failed(error, self));
    }
    if (isThenable(outcome)) return Promise.resolve(outcome).then(succeed, fail);
    succeed();
    return undefined;
  }

  private trust(address: Address | undefined, trusted: boolean): void {
    const { doubts, doubtsByKey } = this;
    const settle = (doubt: Slot | undefined): void => {
      if (doubt && doubts.delete(doubt)) doubtsByKey.delete(doubt);
    };
    if (!address) this.clearFailed = !trusted;
    else if (trusted) settle(doubts.size ? doubtsByKey.get(address) : undefined);
    else doubts.add(doubtsByKey.get(address, () => new Slot()));
    if (doubts.size > MAX_DOUBTS) settle(doubts.values().next().value);
  }

  protected keyAt(address: Address): unknown {
    return this.tracksItself ? address : address[0];
  }

  protected failed(cause: unknown, self: unknown): StoreError {
    report(this.layer, self, cause, 'store-error');
    return new StoreError(`${this.layer.label}: its store failed.`, { cause });
  }
}
