import { stampOfCopy } from '../names.js';
import type { StoreParts } from '../parts.js';
import { ANY_ENTRY } from '../transport/backend.js';
import type { Address } from './address.js';
import { parseHeader } from './format.js';
import { areUnchanged, parseStamps, type Stamps } from './stamps.js';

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

/** Reads an entry together with the stamps that it is likely to record, in one round trip. */
export async function readEntry(store: StoreParts, address: Address): Promise<Reading> {
  const { backend, invalidator, format1, names } = store;
  const keys = [address.key, ...backend.copiesFor(address.key, address.stampKeys)];
  const subjects = [address.key, ...address.stampKeys];
  for (const key of keys) backend.ensureUsable(key);
  if (invalidator.covers(subjects)) await invalidator.flush(subjects);
  const texts = await backend.read(keys);
  const text = texts[0];
  if (text === null) return { seen: '' };

  const header = parseHeader(text) ?? format1?.parseHeader(text);
  if (!header) return { seen: ANY_ENTRY, error: new TypeError('its format is unknown') };
  const { text: seen, expires, grace } = header;
  if (header.version !== address.version) return { seen };

  let { stampKeys } = address;
  if (header.stamps) {
    const recorded = parseStamps(names, header.stamps);
    const known = new Map(keys.map((key, index) => [key, texts[index]]));
    if (!(await areCurrent(store, recorded, known))) return { seen };
    stampKeys = [...recorded.keys()].map(stampOfCopy);
  } else {
    const isBeingRemoved = invalidator.pendingKeys().some((key) => format1!.owns(key));
    if (isBeingRemoved || !(await format1!.isCurrent(address.key, address.tags))) return { seen };
  }
  // One may have been made meanwhile, or be repeated because the answer came from a new master.
  if (invalidator.covers(subjects) || invalidator.covers(stampKeys)) return { seen };

  try {
    const value = store.codec.decode(text.slice(seen.length));
    return { seen, entry: { value, expires, grace, stampKeys } };
  } catch (error) {
    return { seen, error };
  }
}
