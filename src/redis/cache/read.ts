import { stampOfCopy } from '../names.js';
import type { StoreParts } from '../parts.js';
import { ANY_ENTRY } from '../transport/backend.js';
import type { Address } from './address.js';
import { type ParsedHeader, parseHeader } from './format.js';
import { areUnchanged, formatStamp, parseStamps, type Stamps } from './stamps.js';

/** An entry that no invalidation has reached. */
export interface StoredEntry {
  readonly value: unknown;
  /** As in its header. */
  readonly expires: number;
  readonly grace: number;
  /** Its writer's, whose tags may not be the reader's. */
  readonly stampKeys: readonly string[];
}

/** What was found under a key. */
export interface Reading {
  /** What to tell `Backend.claim` was seen. */
  readonly seen: string;
  readonly entry?: StoredEntry;
  /** Why it is unreadable, if it is. */
  readonly error?: unknown;
}

/** Whether recorded stamps are unchanged. It reads those that are not `known`. */
export async function areCurrent(
  { backend, invalidator }: StoreParts,
  recorded: Stamps,
  known: ReadonlyMap<string, unknown>,
): Promise<boolean> {
  const unknown = [...recorded.keys()].filter((key) => !known.has(key));
  if (!unknown.length) return areUnchanged(recorded, known);
  await invalidator.flush(unknown.map(stampOfCopy));
  const stamps = await backend.read(unknown);
  const current = new Map(known);
  unknown.forEach((key, index) => current.set(key, stamps[index]));
  return areUnchanged(recorded, current);
}

/** Whether an entry records just the stamps that were read with it, as nearly every hit does. */
function recordsSame(
  { names }: StoreParts,
  { stamps }: ParsedHeader,
  keys: readonly string[],
  texts: readonly (string | null)[],
): boolean {
  let expected = '';
  for (let at = 1; at < keys.length; at++) {
    if (texts[at] === null) return false;
    expected += `${at > 1 ? ',' : ''}${formatStamp(names, keys[at], texts[at]!)}`;
  }
  return stamps === expected;
}

/** The keys of the stamps that hold for any other entry, unless it has been invalidated. */
async function stampKeysIfCurrent(
  store: StoreParts,
  address: Address,
  { stamps }: ParsedHeader,
  known: ReadonlyMap<string, unknown>,
): Promise<readonly string[] | undefined> {
  const { format1, invalidator, names } = store;
  if (stamps) {
    const recorded = parseStamps(names, stamps);
    const isCurrent = await areCurrent(store, recorded, known);
    return isCurrent ? [...recorded.keys()].map(stampOfCopy) : undefined;
  }
  if (invalidator.pendingKeys().some((key) => format1!.owns(key))) return undefined;
  return (await format1!.isCurrent(address.key, address.tags)) ? address.stampKeys : undefined;
}

/** Reads an entry together with the stamps that it is likely to record, in one round trip. */
export async function readEntry(store: StoreParts, address: Address): Promise<Reading> {
  const { backend, invalidator, format1 } = store;
  const { key } = address;
  const keys = [key, ...backend.copiesFor(key, address.stampKeys)];
  for (const each of keys) backend.ensureUsable(each);
  if (invalidator.covers(key, address.stampKeys))
    await invalidator.flush([key, ...address.stampKeys]);
  const texts = await backend.read(keys);
  const text = texts[0];
  if (text === null) return { seen: '' };

  const header = parseHeader(text) ?? format1?.parseHeader(text);
  if (!header) return { seen: ANY_ENTRY, error: new TypeError('its format is unknown') };
  const { text: seen, expires, grace } = header;
  if (header.version !== address.version) return { seen };
  const stampKeys = recordsSame(store, header, keys, texts)
    ? address.stampKeys
    : await stampKeysIfCurrent(
        store,
        address,
        header,
        new Map(keys.map((each, at) => [each, texts[at]])),
      );
  // An invalidation may have been made meanwhile, or be repeated as the answer came from a new master.
  if (!stampKeys || invalidator.covers(key, stampKeys)) return { seen };

  try {
    const value = store.codec.decode(text.slice(seen.length));
    return { seen, entry: { value, expires, grace, stampKeys } };
  } catch (error) {
    return { seen, error };
  }
}
