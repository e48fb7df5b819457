import type { Layer } from '../core/decorate/layer.js';
import { check } from '../core/decorate/options.js';
import { isTagList, type Tags } from './options.js';
import { createHandle, enlist, type Handle, type Reachable, unlist } from './registry.js';

/** The tags of one call. */
export function tagsOf(
  layer: Layer,
  tags: Tags<unknown, unknown[]>,
  self: unknown,
  args: unknown[],
): readonly string[] {
  const list = typeof tags === 'function' ? tags.apply(self, args) : tags;
  check(layer, 'the result of tags', list, ['an array of strings', isTagList]);
  return [...new Set(list)];
}

/** One cache's entries by tag, kept in step with the registry. */
export class TagIndex<E> {
  readonly handle: Handle;
  private readonly entries = new Map<string, Set<E>>();

  constructor(cache: Reachable) {
    this.handle = createHandle(cache);
  }

  add(entry: E, tags: readonly string[]): void {
    for (const tag of tags) {
      this.entries.set(tag, (this.entries.get(tag) ?? new Set<E>()).add(entry));
      enlist(this.handle, tag);
    }
  }

  remove(entry: E, tags: readonly string[]): void {
    for (const tag of tags) {
      const tagged = this.entries.get(tag)!;
      tagged.delete(entry);
      if (tagged.size) continue;
      this.entries.delete(tag);
      unlist(this.handle, tag);
    }
  }

  tagged(tag: string): E[] {
    return [...(this.entries.get(tag) ?? [])];
  }
}
