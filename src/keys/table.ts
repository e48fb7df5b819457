import type { Subject } from '../core/warnings.js';
import { PARTITION } from './marks.js';
import { type Key, Walk } from './tokens.js';

/** A branch gets a new `Map` once its keys have been replaced about so many times. */
const TURNOVER = 4;

/** A level of the table. It knows its place, so that it can leave once it is empty. */
class Branch {
  children = new Map<unknown, Branch | Slot>();
  private deletions = 0;

  constructor(
    readonly parent?: Branch,
    readonly key?: unknown,
  ) {}

  delete(key: unknown): void {
    const { children } = this;
    children.delete(key);
    if (!children.size && this.parent) return this.parent.delete(this.key);
    if (++this.deletions < TURNOVER * (children.size + 16)) return;
    // All that passes through an old `Map` outlives V8's young collector, and costs twice as much.
    this.children = new Map(children);
    this.deletions = 0;
  }
}

/** Something kept in a `KeyTable`. It holds its own place, so deleting needs no second lookup. */
export class Slot {
  /** Unset once it has left the table. */
  branch: Branch | undefined = undefined;
  key: unknown = undefined;
  /** For a key found by hash: the snapshot that confirms it, and the next slot with that hash. */
  tokens: unknown[] | undefined = undefined;
  collision: Slot | undefined = undefined;

  get inTable(): boolean {
    return this.branch !== undefined;
  }
}

/** Longer lists of primitives are hashed, since each position costs a `Map`. */
const MAX_BRANCHES = 4;
const NO_ARGUMENTS = /* @__PURE__ */ Symbol('no arguments');
/** The branch of a slot that is alone. It stays empty. */
const ALONE = /* @__PURE__ */ new Branch();

/** Whether a `Map` compares the value as a key must, and quickly: V8 hashes long text by length. */
function isDirect(value: unknown): boolean {
  if (typeof value === 'string') return value.length < 16_384;
  return typeof value !== 'object' || value === null || value === PARTITION;
}

/** Slots by key. Primitives go straight into `Map`s, so no key text is ever built. */
export class KeyTable<S extends Slot> {
  /**
   * For keys of one primitive, or of none. While there is just one, as with a getter, a lock or a
   * short-lived instance, it is kept `alone`: making and emptying a `Map` would cost more than the call.
   */
  private single: Branch | undefined = undefined;
  private alone: S | undefined = undefined;
  /** For longer lists of primitives, by length. */
  private lists: Branch[] | undefined = undefined;
  private hashed: Branch | undefined = undefined;

  /** `subject` is named in errors and warnings about keys. */
  constructor(private readonly subject: Subject) {}

  /** The slot for a key. With `create`, a missing one is added. */
  get(key: Key, create: () => S): S;
  get(key: Key): S | undefined;
  get(key: Key, create?: () => S): S | undefined {
    if (key.length > 1) return this.getByList(key, create);
    const part = key.length ? key[0] : NO_ARGUMENTS;
    if (!isDirect(part)) return this.getHashed(key, create);
    return (this.single?.children.get(part) as S | undefined) ?? this.getSingle(part, create);
  }

  delete(slot: S): void {
    const { branch, key, collision } = slot;
    if (!branch) return;
    const { children } = branch;
    let before = slot.tokens ? (children.get(key) as Slot) : slot;
    slot.branch = slot.tokens = slot.collision = undefined;
    if (slot === this.alone) {
      this.alone = undefined;
    } else if (before !== slot) {
      while (before.collision !== slot) before = before.collision!;
      before.collision = collision;
    } else if (collision) {
      children.set(key, collision);
    } else {
      branch.delete(key);
    }
  }

  private getSingle(part: unknown, create?: () => S): S | undefined {
    const { alone } = this;
    if (alone && (alone.key === part || Object.is(alone.key, part))) return alone;
    if (!create) return undefined;
    const slot = create();
    if (!alone && !this.single?.children.size) {
      slot.branch = ALONE;
      slot.key = part;
      return (this.alone = slot);
    }
    const single = (this.single ??= new Branch());
    if (alone) this.place(alone, single, alone.key);
    this.alone = undefined;
    return this.place(slot, single, part);
  }

  private getByList(key: Key, create?: () => S): S | undefined {
    const last = key.length - 1;
    if (last >= MAX_BRANCHES) return this.getHashed(key, create);
    for (let at = 0; at <= last; at++) if (!isDirect(key[at])) return this.getHashed(key, create);
    let branch = ((this.lists ??= [])[last] ??= new Branch());
    for (let at = 0; at < last; at++) {
      let child = branch.children.get(key[at]) as Branch | undefined;
      if (!child) {
        if (!create) return undefined;
        branch.children.set(key[at], (child = new Branch(branch, key[at])));
      }
      branch = child;
    }
    const slot = branch.children.get(key[last]) as S | undefined;
    return slot ?? (create && this.place(create(), branch, key[last]));
  }

  private getHashed(key: Key, create?: () => S): S | undefined {
    const walk = Walk.over(this.subject, key);
    const branch = (this.hashed ??= new Branch());
    const first = branch.children.get(walk.hash) as S | undefined;
    let slot = first;
    while (slot && !walk.equals(slot.tokens!)) slot = slot.collision as S | undefined;
    if (!slot && create) {
      slot = this.place(create(), branch, walk.hash);
      slot.tokens = walk.copy();
      slot.collision = first;
    }
    walk.end();
    return slot;
  }

  private place(slot: S, branch: Branch, key: unknown): S {
    slot.branch = branch;
    slot.key = key;
    branch.children.set(key, slot);
    return slot;
  }
}
