import { callSync } from '../core/call/callbacks.js';
import type { Layer } from '../core/decorate/layer.js';
import { misuse } from '../core/decorate/options.js';
import type { Fn } from '../core/types.js';
import { hasMethod, propertyOf, show, tagOf } from '../core/values.js';
import { warn } from '../core/warnings.js';
import { KeyTable, Slot } from '../keys/table.js';

/** For each item of a run, its results: exactly one, or with `by` any number. */
export type ResultsByItem = unknown[][];

class Rows extends Slot {
  readonly rows: unknown[] = [];
}

/** Matches results to items by position. `given` is the list that the method got, and could change. */
export function matchByPosition(
  layer: Layer,
  items: unknown[],
  given: unknown[],
  results: unknown,
): ResultsByItem {
  const { length } = items;
  if (given.length === length && given.some((item, at) => !Object.is(item, items[at]))) {
    misuse(layer, 'it reordered its items, so the results cannot be matched; sort a copy');
  }
  if (!Array.isArray(results) || results.length !== length) {
    const got = Array.isArray(results) ? `${results.length} results` : show(results);
    const advice = 'return one result for each, in order, or pass `by`';
    misuse(layer, `it gave ${got} for ${length} items; ${advice}`);
  }
  if (looksShuffled(items, results)) {
    const problem =
      "the ids of its results are its items in another order, so callers get each other's";
    warn(layer, 'order', `${problem}; pass by: (row) => row.id`);
  }
  return Array.from(results, (result) => [result]);
}

/** Whether results are the rows of `WHERE id IN (...)`, in the database's own order. */
function looksShuffled(items: unknown[], results: unknown[]): boolean {
  const ids = results.map((row) => comparable(propertyOf(row, 'id') ?? propertyOf(row, '_id')));
  if (ids.every((id, at) => id === undefined || id === comparable(items[at]))) return false;
  const missing = new Set(items.map(comparable));
  return ids.every((id) => missing.delete(id));
}

/** An id as text, since a caller's `'1'` is a row's `1`, and equal `ObjectId`s are different objects. */
function comparable(id: unknown): unknown {
  const hasText = typeof id === 'number' || typeof id === 'bigint' || hasMethod(id, 'toHexString');
  return hasText ? String(id) : id;
}

/** Prepares to match rows to items by what `by` says, with the items as they are before the run. */
export function matchBy(
  layer: Layer,
  by: Fn,
  self: unknown,
  items: unknown[],
): (rows: unknown) => ResultsByItem {
  const table = new KeyTable<Rows>(layer);
  const byItem = items.map((item) => table.get([item], () => new Rows()).rows);
  return (rows) => {
    if (!Array.isArray(rows)) misuse(layer, `it gave ${show(rows)}; return an array of rows`);
    for (const row of rows) {
      if (isError(row)) throw row;
      // A gap may also be written as an empty place.
      if (row === undefined || row === null) continue;
      const match = table.get([callSync(layer, by, self, [row])]);
      if (match) match.rows.push(row);
      else warn(layer, 'by', UNMATCHED);
    }
    return byItem;
  };
}

const UNMATCHED =
  'a row belongs to none of the items, and reaches nobody; make `by` return the item, as the same type';

/** Whether a result stands for its item's failure. */
export function isError(result: unknown): boolean {
  return result instanceof Error || tagOf(result) === 'Error';
}
