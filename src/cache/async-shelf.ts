import { isThenable } from '../core/values.js';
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
  private changes = new KeyTable<Change>(this.layer.label);
  private readonly inFlight = new Set<Promise<unknown>>();
  /** Set while a `clear()` is on its way. */
  private clearing: Promise<unknown> | undefined = undefined;

  /** The stored result or `NONE`, or a promise of either. It never fails. */
  override get(address: Address, self?: unknown): unknown {
    const change = this.changes.get(address);
    if (change) return change.value;
    return this.clearing ? NONE : super.get(address, self);
  }

  override peek(address: Address): unknown {
    const found = this.get(address);
    return found === NONE || isThenable(found) ? NONE : Promise.resolve(found);
  }

  protected override read(key: unknown, self: unknown): unknown {
    const { store } = this;
    // An empty answer is a result only if the key was there before and after it was given.
    const ifPresent = (next: () => unknown): unknown =>
      andThen(store.has?.(key), (present) => (present ? next() : NONE));
    const getOr = (empty: (value: unknown) => unknown): unknown =>
      andThen(store.get(key), (value) => value ?? empty(value));
    const confirmed = (): unknown => ifPresent(() => getOr((value) => ifPresent(() => value)));
    // For a Map-like store `get` comes first, so that a hit takes one trip.
    const found = this.tracksItself ? confirmed() : getOr(confirmed);
    if (!isThenable(found)) return found;
    return found.then(undefined, (error) => {
      this.failed(error, self);
      return NONE;
    });
  }

  protected override change(
    address: Address | undefined,
    value: unknown,
    write: () => unknown,
    self?: unknown,
  ): Promise<unknown> | undefined {
    if (!address) this.changes = new KeyTable(this.layer.label);
    const { changes, inFlight } = this;
    const send = (): Promise<unknown> | undefined => super.change(address, value, write, self);
    const earlier = address
      ? (changes.get(address)?.landed ?? this.clearing)
      : inFlight.size && Promise.allSettled(inFlight);
    const landed = earlier ? earlier.then(send, send) : send();
    if (!landed) return undefined;

    const change = address && changes.get(address, () => new Change());
    if (change) Object.assign(change, { value, landed });
    else this.clearing = landed;
    const retire = (): void => {
      inFlight.delete(landed);
      if (change?.landed === landed) changes.delete(change);
      if (this.clearing === landed) this.clearing = undefined;
    };
    inFlight.add(landed);
    landed.then(retire, retire);
    return landed;
  }
}
