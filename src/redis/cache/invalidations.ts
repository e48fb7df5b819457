// Each takes effect in this process at once, and gives the outcome of its first attempt in Redis.
// `wider` is the key of a stamp to invalidate instead, if too many invalidations are pending.

import { isNamespaceTag, leaseKey } from '../names.js';
import type { StoreParts } from '../parts.js';
import { INVALIDATED, messageOf } from '../transport/bus.js';
import type { Invalidation } from './invalidator.js';

function stampInvalidation(store: StoreParts, key: string, wider?: string): Invalidation {
  const { backend, bus } = store;
  const copies = backend.copiesOf(key);
  const message = messageOf(bus.ownInvalidation, key);
  return {
    key,
    touches: copies,
    send: () => Promise.all(copies.map((copy) => backend.remove(copy, message))),
    wider: wider === undefined ? undefined : stampInvalidation(store, wider),
  };
}

/** Invalidates every entry that records the stamp under a key. */
export function invalidateStamp(store: StoreParts, key: string, wider?: string): Promise<void> {
  return store.invalidator.invalidate(stampInvalidation(store, key, wider));
}

/** Invalidates what carries a tag, or is in the namespace that it stands for, in either format. */
export function invalidateTag(store: StoreParts, tag: string): Promise<unknown> {
  const { names, format1, invalidator } = store;
  const wider = isNamespaceTag(tag) ? undefined : names.allTagsStamp;
  return Promise.all([
    invalidateStamp(store, names.tagStamp(tag), wider),
    format1 && invalidator.invalidate(format1.invalidationOf(tag)),
  ]);
}

/** Invalidates one entry, or with `firstAttempt` replaces it. A run in flight loses its lease. */
export function invalidateEntry(
  store: StoreParts,
  key: string,
  wider: string,
  firstAttempt?: () => Promise<void>,
): Promise<void> {
  const { backend, invalidator } = store;
  // One key at a time, which a cluster serves even while their slot moves.
  const send = (): Promise<unknown> =>
    Promise.all([backend.remove(leaseKey(key)), backend.remove(key, messageOf(INVALIDATED, key))]);
  return invalidator.invalidate(
    { key, send, wider: stampInvalidation(store, wider) },
    firstAttempt,
  );
}
