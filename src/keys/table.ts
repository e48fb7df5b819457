import type { KeyOptions } from '../core/types.js';
import { hashTokens } from './hash.js';
import { sameTokens, tokenize } from './tokens.js';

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
  home: Branch | undefined = undefined;
  key: unknown = undefined;
  /** For a key found by hash: the snapshot that confirms it, and the next slot with that hash. */
  tokens: unknown[] | undefined = undefined;
  twin: Slot | undefined = undefined;
}

/** Longer lists of primitives are hashed, since each position costs a `Map`. */
const MAX_BRANCHES = 4;
const NO_ARGUMENTS = {};

/** Whether a `Map` compares the value as a key must, and quickly: V8 hashes long text by length. */
function isDirect(value: unknown): boolean {
  return typeof value === 'string' ? value.length < 16_384 : typeof value !== 'object' || !value;
}

/** Slots by argument list. Primitives go straight into `Map`s, so no key text is ever built. */
export class KeyTable<S extends Slot> {
  private readonly lone = new Branch();
  /** By number of arguments. */
  private lists: Branch | undefined = undefined;
  private hashed: Branch | undefined = undefined;

  /** `label` names the decorator in the error for a key that is too large. */
  constructor(private readonly label: string) {}

  /** The slot for these arguments. With `create`, a missing one is added. */
  get(parts: readonly unknown[], create: () => S): S;
  get(parts: readonly unknown[]): S | undefined;
  get(parts: readonly unknown[], create?: () => S): S | undefined {
    const { length } = parts;
    if (length === 1 && isDirect(parts[0])) return this.getIn(this.lone, parts[0], create);
    if (length === 0) return this.getIn(this.lone, NO_ARGUMENTS, create);
    if (length > MAX_BRANCHES || !parts.every(isDirect)) return this.getHashed(parts, create);

    let branch = (this.lists ??= new Branch());
    for (let index = -1; index < length - 1; index++) {
      const key = index < 0 ? length : parts[index];
      let child = branch.get(key) as Branch | undefined;
      if (!child) {
        if (!create) return undefined;
        branch.set(key, (child = new Branch(branch, key)));
      }
      branch = child;
    }
    return this.getIn(branch, parts[length - 1], create);
  }

  delete(slot: S): void {
    const { home, key, twin } = slot;
    if (!home) return;
    slot.home = slot.twin = undefined;
    let before = slot.tokens ? (home.get(key) as Slot) : slot;
    if (before !== slot) {
      while (before.twin !== slot) before = before.twin!;
      before.twin = twin;
    } else if (twin) {
      home.set(key, twin);
    } else {
      home.delete(key);
      for (let empty = home; empty.parent && !empty.size; empty = empty.parent) {
        empty.parent.delete(empty.key);
      }
    }
  }

  private getIn(home: Branch, key: unknown, create?: () => S): S | undefined {
    return (home.get(key) as S | undefined) ?? (create && this.place(create(), home, key));
  }

  private getHashed(parts: readonly unknown[], create?: () => S): S | undefined {
    const tokens = tokenize(this.label, parts);
    const hash = hashTokens(tokens);
    const home = (this.hashed ??= new Branch());
    const first = home.get(hash) as Slot | undefined;
    for (let slot = first; slot; slot = slot.twin) {
      if (sameTokens(slot.tokens!, tokens)) return slot as S;
    }
    if (!create) return undefined;
    const slot = create();
    slot.tokens = tokens;
    slot.twin = first;
    return this.place(slot, home, hash);
  }

  private place(slot: S, home: Branch, key: unknown): S {
    slot.home = home;
    slot.key = key;
    home.set(key, slot);
    return slot;
  }
}

/** Turns a call into the list of values that is its key. */
export type PartsOf = (self: unknown, args: unknown[]) => readonly unknown[];

const NO_PARTS: readonly unknown[] = [];

/** Every call has the same key. */
export const ignoreArguments: PartsOf = () => NO_PARTS;

/** The arguments are the key. */
export const allArguments: PartsOf = (_self, args) => args;

/** What the `key` option says, or else the decorator's default. */
export function keyedBy({ key }: KeyOptions<unknown, unknown[]>, otherwise: PartsOf): PartsOf {
  return key ? (self, args) => [Reflect.apply(key, self, args)] : otherwise;
}
