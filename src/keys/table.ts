import type { Subject } from '../core/warnings.js';
import { hashTokens } from './hash.js';
import { PARTITION } from './marks.js';
import { type Key, sameTokens, tokenize } from './tokens.js';

/** A level of the table. It knows its place, so that it can leave once it is empty. */
class Branch extends Map<unknown, Branch | Slot> {
  constructor(
    readonly parent?: Branch,
    readonly key?: unknown,
  ) {
    super();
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
const NO_ARGUMENTS = {};

/** Whether a `Map` compares the value as a key must, and quickly: V8 hashes long text by length. */
function isDirect(value: unknown): boolean {
  if (typeof value === 'string') return value.length < 16_384;
  return typeof value !== 'object' || value === null || value === PARTITION;
}

/** Slots by key. Primitives go straight into `Map`s, so no key text is ever built. */
export class KeyTable<S extends Slot> {
  /** For keys of one primitive, or of none. */
  private single: Branch | undefined = undefined;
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
    if (key.length && !isDirect(part)) return this.getHashed(key, create);
    return this.getIn((this.single ??= new Branch()), part, create);
  }

  delete(slot: S): void {
    const { branch, key, collision } = slot;
    if (!branch) return;
    let before = slot.tokens ? (branch.get(key) as Slot) : slot;
    slot.branch = slot.tokens = slot.collision = undefined;
    if (before !== slot) {
      while (before.collision !== slot) before = before.collision!;
      before.collision = collision;
    } else if (collision) {
      branch.set(key, collision);
    } else {
      branch.delete(key);
      for (let empty = branch; empty.parent && !empty.size; empty = empty.parent) {
        empty.parent.delete(empty.key);
      }
    }
  }

  private getByList(key: Key, create?: () => S): S | undefined {
    const { length } = key;
    if (length > MAX_BRANCHES || !key.every(isDirect)) return this.getHashed(key, create);
    let branch = ((this.lists ??= [])[length] ??= new Branch());
    for (let index = 0; index < length - 1; index++) {
      let child = branch.get(key[index]) as Branch | undefined;
      if (!child) {
        if (!create) return undefined;
        branch.set(key[index], (child = new Branch(branch, key[index])));
      }
      branch = child;
    }
    return this.getIn(branch, key[length - 1], create);
  }

  private getIn(branch: Branch, part: unknown, create?: () => S): S | undefined {
    return (branch.get(part) as S | undefined) ?? (create && this.place(create(), branch, part));
  }

  private getHashed(key: Key, create?: () => S): S | undefined {
    const tokens = tokenize(this.subject, key);
    const hash = hashTokens(tokens);
    const branch = (this.hashed ??= new Branch());
    const first = branch.get(hash) as Slot | undefined;
    for (let slot = first; slot; slot = slot.collision) {
      if (sameTokens(slot.tokens!, tokens)) return slot as S;
    }
    if (!create) return undefined;
    const slot = create();
    slot.tokens = tokens;
    slot.collision = first;
    return this.place(slot, branch, hash);
  }

  private place(slot: S, branch: Branch, key: unknown): S {
    slot.branch = branch;
    slot.key = key;
    branch.set(key, slot);
    return slot;
  }
}
