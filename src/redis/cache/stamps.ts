// A namespace and each tag have a random stamp. An entry records the stamps that its run began
// under, and counts only while they are unchanged. To invalidate is to delete a stamp, and so a
// stamp that Redis evicts can only cause misses.

import { randomUUID } from 'node:crypto';
import type { Names } from '../names.js';
import type { Backend } from '../transport/backend.js';

/** Stamps, by the key that holds each: in a cluster, that of a copy. */
export type Stamps = ReadonlyMap<string, string>;

/** The current stamps, which are made if need be, and kept for `ms` at least. */
export async function keepStamps(
  backend: Backend,
  keys: readonly string[],
  ms: number,
): Promise<Stamps> {
  const fresh = randomUUID().replaceAll('-', '').slice(-16);
  const stamps = await Promise.all(keys.map((key) => backend.keepStamp(key, fresh, ms)));
  return new Map(keys.map((key, index) => [key, stamps[index]]));
}

/** Whether the stamps of `recorded` are all found, unchanged, in `current`. */
export function areUnchanged(recorded: Stamps, current: ReadonlyMap<string, unknown>): boolean {
  for (const [key, stamp] of recorded) if (current.get(key) !== stamp) return false;
  return true;
}

export function formatStamp(names: Names, key: string, stamp: string): string {
  return `${names.idOfStamp(key)}=${stamp}`;
}

/** `id=stamp,id=stamp`, as an entry or a lease records them. */
export function formatStamps(names: Names, stamps: Stamps): string {
  return Array.from(stamps, ([key, stamp]) => formatStamp(names, key, stamp)).join();
}

export function parseStamps(names: Names, text: string): Stamps {
  const pairs = text.split(',').map((pair) => pair.split('='));
  return new Map(pairs.map(([id, stamp]) => [names.stamp(id), stamp]));
}
