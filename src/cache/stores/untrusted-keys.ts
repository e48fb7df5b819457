import type { Subject } from '../../core/warnings.js';
import { KeyTable, Slot } from '../../keys/table.js';
import type { Key } from '../../keys/tokens.js';

const MAX_KEYS = 10_000;

/** The keys at which a failed change may have left an old result in a store. */
export class UntrustedKeys {
  /** Set once no key is trusted: a `clear()` has failed, or there were too many to list. */
  all = false;
  private size = 0;
  private table: KeyTable<Slot>;

  constructor(private readonly subject: Subject) {
    this.table = new KeyTable(subject);
  }

  has(key: Key): boolean {
    return this.all || (this.size > 0 && !!this.table.get(key));
  }

  /** Without a key, it means every key. */
  add(key: Key | undefined): void {
    if (this.all) return;
    if (key) this.table.get(key, () => (this.size++, new Slot()));
    if (!key || this.size > MAX_KEYS) this.reset(true);
  }

  /** Without a key, it means every key. */
  delete(key: Key | undefined): void {
    if (!key) return this.reset(false);
    const slot = this.size ? this.table.get(key) : undefined;
    if (!slot) return;
    this.table.delete(slot);
    this.size--;
  }

  private reset(all: boolean): void {
    this.all = all;
    this.size = 0;
    this.table = new KeyTable(this.subject);
  }
}
