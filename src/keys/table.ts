import type { KeyOptions } from '../core/types.js';
import { flatValues, type Layout, layoutOf, sameLayout } from './flat.js';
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
  layout: Layout | undefined = undefined;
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
  private lists: Branch[] | undefined = undefined;
  private hashed: Branch | undefined = undefined;
  private layout: Layout | undefined = undefined;

  /** `label` names the decorator in the error for a key that is too large. */
  constructor(private readonly label: string) {}

  /** The slot for these arguments. With `create`, a missing one is added. */
  get(parts: readonly unknown[], create: () => S): S;
  get(parts: readonly unknown[]): S | undefined;
  get(parts: readonly unknown[], create?: () => S): S | undefined {
    if (parts.length !== 1) return this.getByList(parts, create);
    const part = parts[0];
    return isDirect(part) ? this.getIn(this.lone, part, create) : this.getHashed(parts, create);
  }

  /** The slot for one or two primitives, if there is one. Small, so that engines inline it. */
  getQuickly(parts: readonly unknown[]): S | undefined {
    const first = parts[0];
    if (typeof first === 'object') return undefined;
    if (parts.length === 1) return this.lone.get(first) as S | undefined;
    const branch =
      parts.length === 2 ? (this.lists?.[2]?.get(first) as Branch | undefined) : undefined;
    return branch?.get(parts[1]) as S | undefined;
  }

  delete(slot: S): void {
    const { home, key, twin } = slot;
    if (!home) return;
    slot.home = slot.twin = undefined;
    let before = slot.tokens ? (home.get(key) as Slot) : slot;
    slot.tokens = undefined;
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

  private getByList(parts: readonly unknown[], create?: () => S): S | undefined {
    const { length } = parts;
    if (length === 0) return this.getIn(this.lone, NO_ARGUMENTS, create);
    if (length > MAX_BRANCHES) return this.getHashed(parts, create);
    for (let index = 0; index < length; index++) {
      if (!isDirect(parts[index])) return this.getHashed(parts, create);
    }
    let branch = ((this.lists ??= [])[length] ??= new Branch());
    for (let index = 0; index < length - 1; index++) {
      let child = branch.get(parts[index]) as Branch | undefined;
      if (!child) {
        if (!create) return undefined;
        branch.set(parts[index], (child = new Branch(branch, parts[index])));
      }
      branch = child;
    }
    return this.getIn(branch, parts[length - 1], create);
  }

  private getIn(home: Branch, key: unknown, create?: () => S): S | undefined {
    return (home.get(key) as S | undefined) ?? (create && this.place(create(), home, key));
  }

  private getHashed(parts: readonly unknown[], create?: () => S): S | undefined {
    // A flat object is its values under a layout, which needs no walk.
    const values = parts.length === 1 ? flatValues(parts[0]) : undefined;
    const names = values && Object.getOwnPropertyNames(parts[0]);
    const layout =
      names && names.length === values.length
        ? (this.layout = layoutOf(names, this.layout))
        : undefined;
    const tokens = layout ? values! : tokenize(this.label, parts);
    const hash = hashTokens(tokens, layout?.hash);
    const home = (this.hashed ??= new Branch());
    const first = home.get(hash) as Slot | undefined;
    for (let slot = first; slot; slot = slot.twin) {
      if (sameLayout(slot.layout, layout) && sameTokens(slot.tokens!, tokens)) return slot as S;
    }
    if (!create) return undefined;
    const slot = create();
    slot.layout = layout;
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
