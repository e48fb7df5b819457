import { shapeOf } from './shapes.js';

const MAX_DEPTH = 200;
const MAX_VALUES = 1_000_000;

/** A token that gives structure. No argument can be one, so two structures never read alike. */
export class Mark {
  constructor(readonly code: number) {}
}

/** Followed by names and values, then `END`. */
const OBJECT = /* @__PURE__ */ new Mark(1);
/** Followed by the prototype, and then by the fields as an object. */
export const INSTANCE = /* @__PURE__ */ new Mark(2);
/** Followed by the prototype, and then by what `keyBy` derived. */
export const DERIVED = /* @__PURE__ */ new Mark(3);
const ARRAY = /* @__PURE__ */ new Mark(4);
const BUILT_IN = /* @__PURE__ */ new Mark(5);
const END = /* @__PURE__ */ new Mark(6);
const HOLE = /* @__PURE__ */ new Mark(7);
const ANCESTOR = /* @__PURE__ */ new Mark(8);
const SEEN = /* @__PURE__ */ new Mark(9);
const EXTRA = /* @__PURE__ */ new Mark(10);

function bytesAsText(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0; start < bytes.length; start += 8192) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + 8192));
  }
  return text;
}

/** One walk over a list of arguments. A getter may start another, so none of this is global. */
class Walk {
  readonly tokens: unknown[] = [];
  private readonly path: object[] = [];
  private values = 0;
  private deriving: object | undefined = undefined;
  /** Kept from the first cycle on: walking every path through a web would take exponential time. */
  private seen: Map<object, number> | undefined = undefined;

  constructor(private readonly label: string) {}

  add(value: unknown): void {
    if (++this.values > MAX_VALUES) this.refuse('1,000,000 values');
    if (typeof value === 'object' && value !== null) this.addObject(value);
    else this.tokens.push(value);
  }

  private addObject(value: object): void {
    const { tokens, path } = this;
    const ancestor = path.indexOf(value);
    if (ancestor >= 0 && this.deriving === value) {
      // `toKey` gave back the object itself, which says nothing of its content.
      tokens.push(value);
    } else if (ancestor >= 0) {
      this.seen ??= new Map();
      tokens.push(ANCESTOR, ancestor);
    } else if (this.seen?.has(value)) {
      tokens.push(SEEN, this.seen.get(value));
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
      const items = value as unknown[];
      tokens.push(ARRAY);
      for (let index = 0; index < items.length; index++) {
        this.add(items[index]);
        if (!(index in items)) tokens.push(HOLE);
      }
      this.addExtras(value, Object.keys(items));
      tokens.push(END);
    } else if (typeof shape === 'function') {
      tokens.push(DERIVED, Object.getPrototypeOf(value));
      const outer = this.deriving;
      this.deriving = value;
      this.add(shape(value));
      this.deriving = outer;
    } else if (shape === 'Fields' && Reflect.ownKeys(value).length) {
      tokens.push(INSTANCE, Object.getPrototypeOf(value));
      this.addFields(value);
    } else if (shape === 'Fields' || shape === 'Identity') {
      tokens.push(value);
    } else {
      this.addBuiltIn(value, shape);
    }
  }

  private addFields(value: object): void {
    const { tokens } = this;
    const fields = value as Record<PropertyKey, unknown>;
    tokens.push(OBJECT);
    for (const name of Object.getOwnPropertyNames(value)) {
      tokens.push(name);
      this.add(fields[name]);
    }
    for (const symbol of Object.getOwnPropertySymbols(value)) {
      tokens.push(symbol);
      this.add(fields[symbol]);
    }
    tokens.push(END);
  }

  /** Named properties on a built-in: the `index` of a match, say, or the zone of a date. */
  private addExtras(value: object, keys: string[]): void {
    // Indexes come first, so the search from the end stops at once.
    for (let at = keys.length - 1; at >= 0 && !/^\d+$/.test(keys[at]); at--) {
      this.tokens.push(EXTRA, keys[at]);
      this.add((value as Record<string, unknown>)[keys[at]]);
    }
  }

  private addBuiltIn(value: object, shape: string): void {
    const { tokens } = this;
    tokens.push(BUILT_IN, shape);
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
    if (shape !== 'View') this.addExtras(value, Object.keys(value));
    tokens.push(END);
  }

  private refuse(limit: string): never {
    throw new RangeError(`${this.label}: the key is past ${limit}; pass a smaller \`key\`.`);
  }
}

/**
 * A snapshot of arguments as a flat list of primitives, marks and identities. Two lists of
 * arguments are the same key exactly when their tokens are the same.
 */
export function tokenize(label: string, parts: readonly unknown[]): unknown[] {
  const walk = new Walk(label);
  for (const part of parts) walk.add(part);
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
