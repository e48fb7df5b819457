import type { Call } from '../../core/call/call.js';
import type { Linked } from '../../core/list.js';
import { Slot } from '../../keys/table.js';

/** Stands for "no result", since `undefined` is one. */
export const NONE: unique symbol = /* @__PURE__ */ Symbol.for('bedeck.none');

/** What a cache knows of one key. */
export class Entry extends Slot implements Linked<Entry> {
  /** What a hit returns, while that is in memory. */
  result: unknown = NONE;
  /** Whether there is a result, in memory or in a store. */
  kept = false;
  /** Unset for a result that never expires. */
  expires: number | undefined = undefined;
  /** When it was last used, by its cache's count of uses. */
  usedAt = 0;
  /** The run that may write its result. */
  call: Call | undefined = undefined;
  tags: readonly string[] | undefined = undefined;
  previous: Entry | undefined = undefined;
  next: Entry | undefined = undefined;
}
