import type { Call } from '../core/call/call.js';
import type { Linked } from '../core/list.js';
import { Slot } from '../keys/table.js';

/** Stands for "no result", since `undefined` is one. */
export const NONE: unique symbol = /* @__PURE__ */ Symbol.for('bedeck.none');

const LOADED_AT = Date.now();

/** The clock of expiry times. It starts near zero, so that engines can keep them unboxed. */
export function now(): number {
  return Date.now() - LOADED_AT;
}

/** What a cache knows of one key. */
export class Entry extends Slot implements Linked<Entry> {
  /** The result, while it is in memory. */
  value: unknown = NONE;
  /** Whether there is a result, in memory or in the store. */
  kept = false;
  /** Unset for a result that never expires, which spares hits the clock. */
  expires: number | undefined = undefined;
  /** When it was last used, by its cache's count of hits. */
  usedAt = 0;
  /** The pending run. */
  call: Call | undefined = undefined;
  tags: readonly string[] | undefined = undefined;
  /** What a store knows it by. */
  address: readonly unknown[] | undefined = undefined;
  previous: Entry | undefined = undefined;
  next: Entry | undefined = undefined;
}

export function createEntry(): Entry {
  return new Entry();
}

/** Whether an entry's result has not expired, or did so less than `grace` ago. */
export function isFresh({ expires }: Entry, grace = 0): boolean {
  return expires === undefined || now() < expires + grace;
}

/** The moment at which a result expires, if it does. */
export function expiry(lifetime: number, from?: number): number | undefined {
  return lifetime === Infinity ? undefined : (from ?? now()) + lifetime;
}
