import { shared } from '../../core/shared.js';
import { noop } from '../../core/values.js';
import { createFinalizer, type Reference, referenceTo } from '../../core/weak.js';

/** Something that `invalidateTags` can reach. */
export interface Tagged {
  /** Invalidates what carries the tag. May return the promise of a store. */
  dropTag(tag: string): unknown;
}

/** A cache's place in the registry. It does not keep the cache, or its instance, alive. */
export interface Handle {
  readonly cache: Reference<Tagged>;
  readonly tags: Set<string>;
}

/** Every copy of bedeck in a program reads this shape, released ones included. */
interface Registry {
  /**
   * Counts the times that many caches were cleared at once. Caches are not listed, since a weak
   * reference to each would be slow and would delay collection: each catches up when next used.
   */
  epoch: number;
  /** The epoch of the last `clearCaches()`. */
  clearedAt: number;
  readonly byTag: Map<string, Set<Handle>>;
  /** The open remote stores, which hold tags that this process may never have seen. */
  readonly stores: Set<Tagged>;
  readonly finalizer: FinalizationRegistry<Handle> | undefined;
}

/** Carried by every cache with a store, which cannot wait for its next use to catch up. */
export const CATCH_UP = '\0';

/** The tag that every entry of a namespace carries in a remote store. */
export function namespaceTag(namespace: string): string {
  return `\0${namespace}`;
}

export const registry: Registry = /* @__PURE__ */ shared('caches', () => ({
  epoch: 0,
  clearedAt: 0,
  byTag: new Map(),
  stores: new Set(),
  finalizer: createFinalizer<Handle>((handle) => {
    for (const tag of handle.tags) unregister(handle, tag);
  }),
}));

// Held apart: Jest empties globals after a test file, and the finalizer may run later still.
const { byTag } = registry;

export function createHandle(cache: Tagged): Handle {
  const handle = { cache: referenceTo(cache), tags: new Set<string>() };
  registry.finalizer?.register(cache, handle);
  return handle;
}

export function register(handle: Handle, tag: string): void {
  handle.tags.add(tag);
  byTag.set(tag, (byTag.get(tag) ?? new Set<Handle>()).add(handle));
}

export function unregister(handle: Handle, tag: string): void {
  const handles = byTag.get(tag)!;
  handle.tags.delete(tag);
  handles.delete(handle);
  if (!handles.size) byTag.delete(tag);
}

/**
 * Invalidates tags in every cache of this process and in `stores`, at once. Resolves when their stores
 * have followed. If one throws, so does this, but only after it has reached the others.
 */
export function dropTags(tags: readonly string[], stores: Tagged[] = []): Promise<unknown> {
  const errors: unknown[] = [];
  const outcomes = tags.flatMap((tag) => {
    const caches = [...(byTag.get(tag) ?? [])].map(({ cache }) => cache.deref());
    return [...stores, ...caches].map((each) => {
      try {
        return each?.dropTag(tag);
      } catch (error) {
        return errors.push(error);
      }
    });
  });
  const followed = Promise.all(outcomes);
  if (!errors.length) return followed;
  followed.catch(noop);
  throw errors[0];
}
