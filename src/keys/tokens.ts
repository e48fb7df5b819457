import { isThenable } from '../core/values.js';
import { type Subject, warn } from '../core/warnings.js';
import { checkIdentity } from './identity.js';
import * as marks from './marks.js';
import { shapeOf } from './shapes.js';

const MAX_DEPTH = 200;
const MAX_VALUES = 1_000_000;

/** The values by which a call is told from others. */
export type Key = readonly unknown[];

function bytesAsText(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0; start < bytes.length; start += 8192) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + 8192));
  }
  return text;
}

/** One walk over a key. A getter may start another, so none of this is global. */
class Walk {
  readonly tokens: unknown[] = [];
  private readonly path: object[] = [];
  private values = 0;
  private deriving: object | undefined = undefined;
  /** Kept from the first cycle on: walking every path through a web would take exponential time. */
  private seen: Map<object, number> | undefined = undefined;

  constructor(private readonly subject: Subject) {}

  add(value: unknown): void {
    if (++this.values > MAX_VALUES) this.refuse('1,000,000 values');
    if (typeof value === 'object' && value !== null) this.addObject(value);
    else this.tokens.push(value);
  }

  private addObject(value: object): void {
    const { tokens, path } = this;
    const ancestor = path.indexOf(value);
    if (value === marks.PARTITION || (ancestor >= 0 && this.deriving === value)) {
      // `toKey` gave back the object itself, which says nothing of its content.
      tokens.push(value);
    } else if (ancestor >= 0) {
      this.seen ??= new Map();
      tokens.push(marks.ANCESTOR, ancestor);
    } else if (this.seen?.has(value)) {
      tokens.push(marks.SEEN, this.seen.get(value));
    } else {
      this.seen?.set(value, this.seen.size);
      if (path.push(value) > MAX_DEPTH) this.refuse('200 levels');
      this.addContent(value);
      path.pop();
    }
  }

  private addContent(value: object): void {
    const { tokens } = this;
    const shape = shapeOf(value);
    if (shape === 'Object') {
      this.addFields(value);
    } else if (shape === 'Array') {
      this.addItems(value as unknown[]);
    } else if (typeof shape === 'function') {
      this.addDerived(value, shape(value));
    } else if (typeof shape === 'object') {
      tokens.push(marks.VALUE);
      this.addItems(shape.read(value as never));
    } else if (shape === 'Fields' && Reflect.ownKeys(value).length) {
      tokens.push(marks.INSTANCE, Object.getPrototypeOf(value));
      this.addFields(value);
    } else if (shape === 'Fields' || shape === 'Identity') {
      checkIdentity(this.subject, value);
      tokens.push(value);
    } else {
      this.addBuiltIn(value, shape);
    }
  }

  private addFields(value: object): void {
    const { tokens } = this;
    const fields = value as Record<PropertyKey, unknown>;
    tokens.push(marks.OBJECT);
    for (const name of Object.getOwnPropertyNames(value)) {
      tokens.push(name);
      this.add(fields[name]);
    }
    for (const symbol of Object.getOwnPropertySymbols(value)) {
      tokens.push(symbol);
      this.add(fields[symbol]);
    }
    tokens.push(marks.END);
  }

  private addItems(items: unknown[]): void {
    const { tokens } = this;
    tokens.push(marks.ARRAY);
    for (let index = 0; index < items.length; index++) {
      this.add(items[index]);
      if (!(index in items)) tokens.push(marks.HOLE);
    }
    this.addExtras(items);
    tokens.push(marks.END);
  }

  private addDerived(value: object, derived: unknown): void {
    if (derived !== value && isThenable(derived)) {
      const problem = "keyBy's function returned a promise, so no two calls share a key";
      warn(this.subject, 'async toKey', `${problem}; make it synchronous`);
    }
    const outer = this.deriving;
    this.tokens.push(marks.DERIVED, Object.getPrototypeOf(value));
    this.deriving = value;
    this.add(derived);
    this.deriving = outer;
  }

  /** Named properties on a built-in: the `index` of a match, say, or the zone of a date. */
  private addExtras(value: object): void {
    const names = Object.keys(value);
    // Indexes come first, so the search from the end stops at once.
    for (let at = names.length - 1; at >= 0 && !/^\d+$/.test(names[at]); at--) {
      this.tokens.push(marks.EXTRA, names[at]);
      this.add((value as Record<string, unknown>)[names[at]]);
    }
  }

  private addBuiltIn(value: object, shape: string): void {
    const { tokens } = this;
    tokens.push(marks.BUILT_IN, shape);
    if (shape === 'Map' || shape === 'Set') {
      (value as Map<unknown, unknown>).forEach((item, key) => {
        this.add(key);
        if (shape === 'Map') this.add(item);
      });
    } else if (shape === 'View') {
      const { buffer, byteOffset, byteLength, constructor } = value as Uint8Array;
      tokens.push(constructor.name, bytesAsText(new Uint8Array(buffer, byteOffset, byteLength)));
    } else if (shape.endsWith('Buffer')) {
      tokens.push(bytesAsText(new Uint8Array(value as ArrayBuffer)));
    } else {
      tokens.push(shape === 'Date' ? (value as Date).getTime() : String(value));
    }
    if (shape !== 'View') this.addExtras(value);
    tokens.push(marks.END);
  }

  private refuse(limit: string): never {
    throw new RangeError(
      `${this.subject.label}: the key is past ${limit}; pass a smaller \`key\`.`,
    );
  }
}

/**
 * A snapshot of a key as a flat list of primitives, marks and identities. Two keys are the same exactly
 * when their tokens are.
 */
export function tokenize(subject: Subject, key: Key): unknown[] {
  const walk = new Walk(subject);
  for (const part of key) walk.add(part);
  return walk.tokens;
}

/** Whether two snapshots are the same key. Tokens compare as the keys of a `Map` do. */
export function sameTokens(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) {
    if (a[index] !== b[index] && !Object.is(a[index], b[index])) return false;
  }
  return true;
}
