import { shared } from '../../core/shared.js';
import type { Fn } from '../../core/types.js';
import { hasMethod, isObject } from '../../core/values.js';

// Where the runtime lacks these symbols, compilers use registered ones in their place.
export const ASYNC_DISPOSE: symbol = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
const METHODS = [ASYNC_DISPOSE, Symbol.dispose ?? Symbol.for('Symbol.dispose'), 'dispose'];

/** A factory may return what another container built, or what the user provided and so owns. */
const owned = /* @__PURE__ */ shared('owned', () => new WeakSet<object>());

function disposerOf(value: unknown): PropertyKey | undefined {
  return isObject(value) ? METHODS.find((method) => hasMethod(value, method)) : undefined;
}

/** Marks a value as one that no container disposes of. */
export function disown(value: unknown): void {
  if (isObject(value)) owned.add(value);
}

/** What one container built and must dispose of. */
export class Disposables {
  /** True within a call of a disposer, which must not be made to wait for its own end. */
  calling = false;
  private readonly values: object[] = [];

  /** Takes a value on if it has a way to be disposed of, and says whether it has. */
  add(value: unknown): boolean {
    if (!disposerOf(value)) return false;
    if (!owned.has(value as object)) this.values.push(value as object);
    owned.add(value as object);
    return true;
  }

  private call(value: object): unknown {
    this.calling = true;
    try {
      return (value as Record<PropertyKey, Fn>)[disposerOf(value)!]();
    } finally {
      this.calling = false;
    }
  }

  /** Disposes of each in turn, latest first, and then throws all failures together. */
  async drain(): Promise<void> {
    const errors: unknown[] = [];
    // Taken one at a time, since a disposer may cause something more to be built.
    for (let value; (value = this.values.pop());) {
      try {
        await this.call(value);
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length) {
      throw new AggregateError(errors, `Disposing failed: ${errors.map(String).join('; ')}`);
    }
  }
}
