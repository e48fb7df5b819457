import { isThenable, noop } from '../core/values.js';
import { KeyTable, Slot } from '../keys/table.js';
import { NONE } from './entry.js';
import { type Address, Shelf } from './shelf.js';

/** The latest change to one key, until the store has it. */
class Change extends Slot {
  value: unknown = NONE;
  landed: Promise<unknown> | undefined = undefined;
}

/** Goes on at once unless there is a promise to wait for, so that a `Map` stays synchronous. */
function andThen(outcome: unknown, next: (value: unknown) => unknown): unknown {
  return isThenable(outcome) ? Promise.resolve(outcome).then(next) : next(outcome);
}

/**
 * A store whose methods may be async. Changes to one key reach it in order, and a read never waits
 * for them: it is answered from the change that is on its way.
 */
export class AsyncShelf extends Shelf {
  // Wiping what may be a shared database takes more than `clearCaches()`.
  override inMemory = !!this.store.clear && typeof this.store.size === 'number';
  private changes = new KeyTable<Change>(this.layer.label);
  private readonly inFlight = new Set<Promise<unknown>>();
  /** Set from a `clear()` until it succeeds. Meanwhile nothing in the store is trusted. */
  private clearing: Promise<unknown> | undefined = undefined;

  /** The stored result or `NONE`, or a promise of either. It never fails. */
  override get(address: Address, self?: unknown): unknown {
    const change = this.changes.get(address);
    if (change) return change.value;
    if (this.clearing) return NONE;
    const missing = (error: unknown): unknown => {
      this.failed(error, self);
      return NONE;
    };
    try {
      const found = this.read(this.keyAt(address));
      return isThenable(found) ? Promise.resolve(found).catch(missing) : found;
    } catch (error) {
      return missing(error);
    }
  }

  override peek(address: Address): unknown {
    const found = this.get(address);
    return found === NONE || isThenable(found) ? NONE : Promise.resolve(found);
  }

  protected override change(
    address: Address | undefined,
    value: unknown,
    write: () => unknown,
    self?: unknown,
  ): Promise<unknown> | undefined {
    if (!address) return this.changeAll(write);
    const { changes } = this;
    const change = changes.get(address, () => new Change());
    const landed = this.send(change.landed ?? this.clearing, write, self);
    change.value = value;
    change.landed = landed;
    const retire = (): void => {
      if (change.landed === landed) changes.delete(change);
    };
    if (!landed) retire();
    // After a failed delete the store still holds the old result, so the change stays to hide it.
    else landed.then(retire, value === NONE ? noop : retire);
    return landed;
  }

  private changeAll(write: () => unknown): Promise<unknown> | undefined {
    this.changes = new KeyTable(this.layer.label);
    const earlier = this.inFlight.size ? Promise.allSettled(this.inFlight) : undefined;
    const landed = (this.clearing = this.send(earlier, write));
    landed?.then(() => {
      if (this.clearing === landed) this.clearing = undefined;
    }, noop);
    return landed;
  }

  /** Writes once `earlier` has ended. Returns nothing if the write is already done. */
  private send(
    earlier: Promise<unknown> | undefined,
    write: () => unknown,
    self?: unknown,
  ): Promise<unknown> | undefined {
    let outcome: unknown;
    try {
      outcome = earlier ? earlier.then(write, write) : write();
    } catch (error) {
      outcome = Promise.reject(error);
    }
    if (!isThenable(outcome)) return undefined;
    const landed = Promise.resolve(outcome).catch((error: unknown) => {
      throw this.failed(error, self);
    });
    const leave = (): unknown => this.inFlight.delete(landed);
    this.inFlight.add(landed);
    landed.then(leave, leave);
    return landed;
  }

  private read(key: unknown): unknown {
    const { store } = this;
    const get = (): unknown => store.get(key);
    if (this.tracksItself) return andThen(store.has!(key), (present) => (present ? get() : NONE));
    // `get` comes first, so that a hit takes one trip.
    return andThen(get(), (value) =>
      value !== undefined && value !== null
        ? value
        : andThen(store.has?.(key), (present) => (present ? value : NONE)),
    );
  }
}
