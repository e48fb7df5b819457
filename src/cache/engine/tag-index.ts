import type { Entry } from './entry.js';
import { createHandle, type Handle, register, type Tagged, unregister } from './registry.js';

/** One cache's entries by tag, kept in step with the registry. */
export class TagIndex {
  private readonly handle: Handle;
  private readonly entries = new Map<string, Set<Entry>>();

  constructor(cache: Tagged) {
    this.handle = createHandle(cache);
  }

  /** Replaces an entry's tags. */
  set(entry: Entry, tags: readonly string[] | undefined): void {
    for (const tag of entry.tags ?? []) {
      const tagged = this.entries.get(tag)!;
      tagged.delete(entry);
      if (tagged.size) continue;
      this.entries.delete(tag);
      unregister(this.handle, tag);
    }
    entry.tags = tags;
    for (const tag of tags ?? []) {
      this.entries.set(tag, (this.entries.get(tag) ?? new Set<Entry>()).add(entry));
      register(this.handle, tag);
    }
  }

  get(tag: string): Entry[] {
    return [...(this.entries.get(tag) ?? [])];
  }
}
