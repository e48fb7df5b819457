import { List } from '../../core/list.js';
import type { Entry } from './entry.js';

/** How many entries each call looks at while some have expired. */
const SWEEP_STEP = 4;

/** The entries that have a result and no run, by their last use and by their expiry. */
export class IdleEntries extends List<Entry> {
  /** No entry is of no more use before then. Unset while none expires. */
  sweepAt: number | undefined = undefined;
  /** How long after it expires an entry is still of some use. */
  grace = 0;
  private uses = 0;
  /** Most caches never evict. Until one does, a hit only stamps its entry, which is far cheaper. */
  private inOrder = false;
  /** During a sweep: the next entry to look at, and the earliest end of those that stay. */
  private cursor: Entry | undefined = undefined;
  private nextSweepAt: number | undefined = undefined;

  override push(entry: Entry): void {
    super.push(entry);
    entry.usedAt = ++this.uses;
    const { expires } = entry;
    if (expires === undefined) return;
    this.sweepAt = earliest(this.sweepAt, expires + this.grace);
  }

  override remove(entry: Entry): void {
    if (entry === this.cursor) this.cursor = entry.next;
    super.remove(entry);
  }

  /** Makes an entry the most recently used. */
  touch(entry: Entry): void {
    if (this.inOrder) this.moveToEnd(entry);
    else entry.usedAt = ++this.uses;
  }

  leastRecentlyUsed(): Entry {
    if (!this.inOrder) {
      for (const entry of this.items().sort((a, b) => a.usedAt - b.usedAt)) this.moveToEnd(entry);
      this.inOrder = true;
    }
    return this.first!;
  }

  /** Hands over a few entries that are of no more use, going on from where the last call stopped. */
  sweep(time: number, owner: { discard(entry: Entry): void }): void {
    if (!this.cursor) {
      this.cursor = this.first;
      this.nextSweepAt = undefined;
    }
    for (let step = 0; step < SWEEP_STEP && this.cursor; step++) {
      const entry: Entry = this.cursor;
      this.cursor = entry.next;
      if (entry.expires === undefined) continue;
      const end = entry.expires + this.grace;
      if (end <= time) owner.discard(entry);
      else this.nextSweepAt = earliest(this.nextSweepAt, end);
    }
    if (!this.cursor) this.sweepAt = this.nextSweepAt;
  }

  private moveToEnd(entry: Entry): void {
    this.remove(entry);
    super.push(entry);
  }
}

function earliest(a: number | undefined, b: number): number {
  return a === undefined || b < a ? b : a;
}
