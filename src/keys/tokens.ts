import { isThenable } from '../core/values.js';
import { type Subject, warn } from '../core/warnings.js';
import { checkIdentity } from './identity.js';
import * as marks from './marks.js';
import { shapeOf } from './shapes.js';
import { TokenBuffer } from './token-buffer.js';

const MAX_DEPTH = 200;
const MAX_VALUES = 1_000_000;
const NOBODY: Subject = { label: '' };

/** The values by which a call is told from others. */
export type Key = readonly unknown[];

function bytesAsText(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0; start < bytes.length; start += 8192) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + 8192));
  }
  return text;
}

/** A walk that is not under way. A getter may start another during one, and then gets its own. */
let spare: Walk | undefined;

/** One walk over a key, which leaves its tokens in the buffer. */
export class Walk extends TokenBuffer {
  private subject = NOBODY;
  private readonly path: object[] = [];
  private values = 0;
  private deriving: object | undefined = undefined;
  /** Kept from the first cycle on: walking every path through a web would take exponential time. */
  private seen: Map<object, number> | undefined = undefined;

  /** Walks a key. Call `end` on the result once its tokens have been used. */
  static over(subject: Subject, key: Key): Walk {
    const walk = spare ?? new Walk();
    spare = undefined;
    walk.subject = subject;
    for (let at = 0; at < key.length; at++) {
      if (key[at] === marks.PARTITION) walk.addMark(marks.PARTITION);
      else walk.add(key[at]);
    }
    return walk;
  }

  /** Hands the walk on to the next key. */
  end(): void {
    this.clear();
    this.subject = NOBODY;
    this.values = 0;
    this.seen = undefined;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    spare = this;
  }

  private add(value: unknown): void {
    if (++this.values > MAX_VALUES) this.refuse('1,000,000 values');
    if (typeof value === 'object' && value !== null) this.addObject(value);
    else this.addValue(value);
  }

  private addObject(value: object): void {
    const { path } = this;
    const ancestor = path.indexOf(value);
    if (ancestor >= 0 && this.deriving === value) {
      // `toKey` gave back the object itself, which says nothing of its content.
      this.addValue(value);
    } else if (ancestor >= 0) {
      this.seen ??= new Map();
      this.addMark(marks.ANCESTOR);
      this.addValue(ancestor);
    } else if (this.seen?.has(value)) {
      this.addMark(marks.SEEN);
      this.addValue(this.seen.get(value));
    } else {
      this.seen?.set(value, this.seen.size);
      if (path.push(value) > MAX_DEPTH) this.refuse('200 levels');
      this.addContent(value);
      path.pop();
    }
  }

  private addContent(value: object): void {
    const prototype = Object.getPrototypeOf(value) as object | null;
    const shape = shapeOf(value, prototype);
    if (shape === 'Object') {
      this.addFields(value);
    } else if (shape === 'Array') {
      this.addItems(value as unknown[]);
    } else if (shape === 'Fields' && hasFields(value)) {
      this.addMark(marks.INSTANCE);
      this.addValue(prototype);
      this.addFields(value);
    } else if (shape === 'Fields' || shape === 'Identity') {
      checkIdentity(this.subject, value);
      this.addValue(value);
    } else if (typeof shape === 'function') {
      this.addDerived(value, prototype, shape(value));
    } else if (typeof shape === 'object') {
      this.addMark(marks.VALUE);
      this.addItems(shape.read(value as never));
    } else {
      this.addBuiltIn(value, shape);
    }
  }

  private addFields(value: object): void {
    const fields = value as Record<PropertyKey, unknown>;
    const names = Object.getOwnPropertyNames(value);
    let at = 0;
    this.addMark(marks.OBJECT);
    // `for...in` is the quickest way to read fields. It serves until it skips or inherits one.
    for (const name in fields) {
      if (name !== names[at]) break;
      this.addName(name);
      this.add(fields[name]);
      at++;
    }
    for (; at < names.length; at++) {
      this.addName(names[at]);
      this.add(fields[names[at]]);
    }
    const symbols = Object.getOwnPropertySymbols(value);
    for (let at = 0; at < symbols.length; at++) {
      this.addValue(symbols[at]);
      this.add(fields[symbols[at]]);
    }
    this.addMark(marks.END);
  }

  private addItems(items: unknown[]): void {
    let present = items.length;
    this.addMark(marks.ARRAY);
    for (let at = 0; at < items.length; at++) {
      const item = items[at];
      this.add(item);
      if (item !== undefined || at in items) continue;
      this.addMark(marks.HOLE);
      present--;
    }
    // Counting is faster than listing the names, which would spell out every index.
    if (Object.values(items).length !== present) this.addExtras(items);
    this.addMark(marks.END);
  }

  private addDerived(value: object, prototype: object | null, derived: unknown): void {
    if (derived !== value && isThenable(derived)) {
      const problem = "keyBy's function returned a promise, so no two calls share a key";
      warn(this.subject, 'async toKey', `${problem}; make it synchronous`);
    }
    const outer = this.deriving;
    this.addMark(marks.DERIVED);
    this.addValue(prototype);
    this.deriving = value;
    this.add(derived);
    this.deriving = outer;
  }

  /** Named properties on a built-in: the `index` of a match, say, or the zone of a date. */
  private addExtras(value: object): void {
    const names = Object.keys(value);
    // Indexes come first, so the search from the end stops at once.
    for (let at = names.length - 1; at >= 0 && !/^\d+$/.test(names[at]); at--) {
      this.addMark(marks.EXTRA);
      this.addText(names[at]);
      this.add((value as Record<string, unknown>)[names[at]]);
    }
  }

  private addBuiltIn(value: object, shape: string): void {
    this.addMark(marks.BUILT_IN);
    this.addText(shape);
    if (shape === 'Map' || shape === 'Set') {
      (value as Map<unknown, unknown>).forEach((item, key) => {
        this.add(key);
        if (shape === 'Map') this.add(item);
      });
    } else if (shape === 'View') {
      const { buffer, byteOffset, byteLength, constructor } = value as Uint8Array;
      this.addValue(constructor.name);
      this.addText(bytesAsText(new Uint8Array(buffer, byteOffset, byteLength)));
    } else if (shape.endsWith('Buffer')) {
      this.addText(bytesAsText(new Uint8Array(value as ArrayBuffer)));
    } else {
      this.addValue(shape === 'Date' ? (value as Date).getTime() : String(value));
    }
    if (shape !== 'View') this.addExtras(value);
    this.addMark(marks.END);
  }

  private refuse(limit: string): never {
    throw new RangeError(
      `${this.subject.label}: the key is past ${limit}; pass a smaller \`key\`.`,
    );
  }
}

function hasFields(value: object): boolean {
  return Object.keys(value).length > 0 || Reflect.ownKeys(value).length > 0;
}

/** A snapshot of a key, as its tokens. */
export function tokenize(subject: Subject, key: Key): unknown[] {
  const walk = Walk.over(subject, key);
  const tokens = walk.copy();
  walk.end();
  return tokens;
}

/** Whether a key is still what a snapshot of it was. */
export function isUnchanged(subject: Subject, key: Key, snapshot: readonly unknown[]): boolean {
  const walk = Walk.over(subject, key);
  const same = walk.equals(snapshot);
  walk.end();
  return same;
}
