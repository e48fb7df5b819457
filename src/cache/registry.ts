import { shared } from '../core/shared.js';

/** A cache that the registry can reach. */
export interface Reachable {
  /** Forgets what carries the tag. May return the promise of a store. */
  dropTag(tag: string): unknown;
}

/** A cache's place in the registry. It does not keep the cache, or its instance, alive. */
export interface Handle {
  readonly cache: WeakRef<Reachable>;
  readonly tags: Set<string>;
}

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
  readonly stores: Set<Reachable>;
  readonly finalizer: FinalizationRegistry<Handle>;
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
  finalizer: new FinalizationRegistry<Handle>((handle) => {
    for (const tag of handle.tags) unlist(handle, tag);
  }),
}));

// Held apart: Jest empties globals after a test file, and the finalizer may run later still.
const { byTag } = registry;

export function createHandle(cache: Reachable): Handle {
  const handle = { cache: new WeakRef(cache), tags: new Set<string>() };
  registry.finalizer.register(cache, handle);
  return handle;
}

export function enlist(handle: Handle, tag: string): void {
  handle.tags.add(tag);
  byTag.set(tag, (byTag.get(tag) ?? new Set<Handle>()).add(handle));
}

export function unlist(handle: Handle, tag: string): void {
  const handles = byTag.get(tag)!;
  handle.tags.delete(tag);
  handles.delete(handle);
  if (!handles.size) byTag.delete(tag);
}

/** Drops a tag from every cache, at once. Resolves when their stores have followed. */
export function dropTag(tag: string): Promise<unknown> {
  const handles = [...(byTag.get(tag) ?? [])];
  return Promise.all(handles.map(({ cache }) => cache.deref()?.dropTag(tag)));
}
