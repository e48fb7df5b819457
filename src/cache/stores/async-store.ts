import { isThenable } from '../../core/values.js';
import { KeyTable, Slot } from '../../keys/table.js';
import type { Key } from '../../keys/tokens.js';
import { NONE } from '../engine/entry.js';
import { UserStore } from './user-store.js';

/** The latest change to one key, until the store has it. */
class Change extends Slot {
  value: unknown = NONE;
  done: Promise<unknown> | undefined = undefined;
}

/** Goes on at once unless there is a promise to wait for, so that a `Map` stays synchronous. */
function andThen(outcome: unknown, next: (value: unknown) => unknown): unknown {
  return isThenable(outcome) ? Promise.resolve(outcome).then(next) : next(outcome);
}

/**
 * A store whose methods may be async. It holds what the method's promise gave. Changes to one key reach
 * it in order, and a read never waits for them: it is answered from the change that is on its way.
 */
export class AsyncStore extends UserStore {
  private changes = new KeyTable<Change>(this.layer);
  private readonly inFlight = new Set<Promise<unknown>>();
  /** Set while a `clear()` is on its way. */
  private clearing: Promise<unknown> | undefined = undefined;

  override get(key: Key, self?: unknown): unknown {
    const change = this.changes.get(key);
    if (change) return change.value;
    return this.clearing ? NONE : super.get(key, self);
  }

  override peek(key: Key): unknown {
    const found = this.get(key);
    return isThenable(found) ? NONE : found;
  }

  override write(
    key: Key,
    _result: unknown,
    value: unknown,
    self: unknown,
  ): Promise<unknown> | undefined {
    return this.set(key, value, self);
  }

  protected override read(key: unknown, self: unknown): unknown {
    const { store } = this;
    // An empty answer is a result only if the key was there before and after it was given.
    const ifPresent = (next: () => unknown): unknown =>
      andThen(store.has?.(key), (present) => (present ? next() : NONE));
    const getOr = (empty: (value: unknown) => unknown): unknown =>
      andThen(store.get(key), (value) => value ?? empty(value));
    const confirmed = (): unknown => ifPresent(() => getOr((value) => ifPresent(() => value)));
    try {
      // For a Map-like store `get` comes first, so that a hit takes one trip.
      const found = this.isStorage ? confirmed() : getOr(confirmed);
      return isThenable(found) ? found.then(undefined, (error) => this.report(error, self)) : found;
    } catch (error) {
      return this.report(error, self);
    }
  }

  protected override change(
    key: Key | undefined,
    value: unknown,
    apply: () => unknown,
    self?: unknown,
  ): Promise<unknown> | undefined {
    if (!key) this.changes = new KeyTable(this.layer);
    const { changes, inFlight } = this;
    const send = (): Promise<unknown> | undefined => super.change(key, value, apply, self);
    const earlier = key
      ? (changes.get(key)?.done ?? this.clearing)
      : inFlight.size && Promise.allSettled(inFlight);
    const done = earlier ? earlier.then(send, send) : send();
    if (!done) return undefined;

    const change = key && changes.get(key, () => new Change());
    if (change) Object.assign(change, { value, done });
    else this.clearing = done;
    const end = (): void => {
      inFlight.delete(done);
      if (change?.done === done) changes.delete(change);
      if (this.clearing === done) this.clearing = undefined;
    };
    // A later `clear()` that waits for this one thereby waits for all that came before it.
    if (!key) inFlight.clear();
    inFlight.add(done);
    done.then(end, end);
    return done;
  }
}
