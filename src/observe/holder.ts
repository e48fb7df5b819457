import { type Reference, referenceTo } from '../core/weak.js';
import { entriesOf, isPart, partAt, type Path, unwrapEntries } from './parts.js';

// After `this.selected = this.items[0]` two fields hold one object, each behind its own proxy.
// on-change tells only the field that a change went through, so that one tells the others.

/** An observed property. */
interface Property {
  root(): unknown;
  /** Whether changes beneath a key are reported. */
  follows(key: unknown): boolean;
  onChange(path: Path, value: unknown, previous: unknown): void;
}

/** Who holds each part, or once did. A part keeps no holder alive. */
const holders = /* @__PURE__ */ new WeakMap<object, Set<Reference<Holder>>>();

function register(part: object, holder: Reference<Holder>): void {
  const known = holders.get(part) ?? new Set();
  holders.set(part, known.add(holder));
  // Swept only as it doubles, so that a part which every instance holds costs no more than others.
  if (Number.isInteger(Math.log2(known.size))) {
    for (const each of known) if (!each.deref()) known.delete(each);
  }
}

/** Knows the parts of one observed property, and passes on changes to those that others hold too. */
export class Holder {
  private readonly reference: Reference<Holder> = referenceTo(this);
  /** All that it holds, and what it has lost since the last search. */
  private parts = new WeakSet<object>();

  constructor(private readonly property: Property) {}

  /** Takes in a value, with all its parts. */
  add(value: unknown): void {
    const pending = [value];
    for (const part of pending) {
      if (!isPart(part) || this.parts.has(part)) continue;
      this.parts.add(part);
      register(part, this.reference);
      unwrapEntries(part);
      for (const [key, child] of entriesOf(part)) {
        if (this.property.follows(key)) pending.push(child);
      }
    }
  }

  /** Takes in a part again, since something has been put in it. Without one, all the parts. */
  refresh(part?: object): void {
    if (part) this.parts.delete(part);
    else this.parts = new WeakSet();
    this.add(part ?? this.property.root());
  }

  /** Reports a change at `path` to the others who hold the part at `partPath`, which it changed. */
  tellOthers(partPath: Path, path: Path, value: unknown, previous: unknown): void {
    const part = partAt(this.property.root(), partPath) as object;
    for (const reference of [...(holders.get(part) ?? [])]) {
      const other = reference.deref();
      if (!other || other === this) continue;
      const found = other.find(part);
      if (found)
        other.property.onChange([...found, ...path.slice(partPath.length)], value, previous);
    }
  }

  /** The shortest path to a part, if it still holds it. */
  private find(wanted: object): Path | undefined {
    const root = this.property.root();
    if (!this.parts.has(wanted)) return undefined;
    const paths = new Map<object, Path>(isPart(root) ? [[root, []]] : []);
    for (const [part, path] of paths) {
      if (part === wanted) return path;
      for (const [key, child] of entriesOf(part)) {
        if (isPart(child) && !paths.has(child) && this.property.follows(key)) {
          paths.set(child, [...path, key]);
        }
      }
    }
    this.parts = new WeakSet(paths.keys());
    return undefined;
  }
}
