import { shapeOf } from '../../keys/shapes.js';
import type { Classes, ListedClass } from './classes.js';

const MAX_DEPTH = 200;
const VIEWS = /^(Buffer|DataView|(Big)?(Int|Uint|Float)(8|16|32|64)(Clamped)?Array)$/;

type Fields = Record<string, unknown>;

function refuse(what: string, fix = 'give the store'): never {
  throw new TypeError(`${what} would not come back as it is; ${fix} a serializer`);
}

function refuseInstance(name: string): never {
  return refuse(`an instance of ${name}`, "list it in the store's classes, or give the store");
}

/** Makes a value into JSON. What JSON lacks becomes `{ $: [kind, content] }`. */
class Encoder {
  /** Whether anything was tagged. If not, `JSON.parse` alone brings the value back. */
  tagged = false;
  private readonly path: object[] = [];

  constructor(private readonly classes: Classes) {}

  encode(value: unknown): unknown {
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (value === undefined) return this.tag('undefined', null);
    if (typeof value === 'bigint') return this.tag('BigInt', String(value));
    if (typeof value === 'number') {
      if (Object.is(value, -0)) return this.tag('Number', '-0');
      return Number.isFinite(value) ? value : this.tag('Number', String(value));
    }
    if (typeof value !== 'object') return refuse(`a ${typeof value}`);
    if (this.path.includes(value)) refuse('a cycle');
    if (this.path.push(value) > MAX_DEPTH) refuse(`a value nested past ${MAX_DEPTH} levels`);
    const listed = this.classes.of(value);
    const encoded = listed ? this.encodeInstance(value, listed) : this.encodeObject(value);
    this.path.pop();
    return encoded;
  }

  private encodeInstance(value: object, listed: ListedClass): unknown {
    const text = listed.textOf(value);
    if (text !== undefined) return this.tag('Instance', [listed.name, text]);
    const entries = this.encodeFields(value);
    if (listed.hidesState || Object.getOwnPropertyNames(value).length > entries.length) {
      refuse(`an instance of ${listed.name}, which has private or hidden fields,`);
    }
    return this.tag('Instance', [listed.name, entries]);
  }

  private encodeFields(value: object): [string, unknown][] {
    const isShown = (key: symbol): boolean =>
      Object.prototype.propertyIsEnumerable.call(value, key);
    if (Object.getOwnPropertySymbols(value).some(isShown)) refuse('a property named by a symbol');
    return Object.entries(value).map(([key, field]) => [key, this.encode(field)]);
  }

  private encodeObject(value: object): unknown {
    const shape = shapeOf(value);
    const name: string = value.constructor?.name;
    if (shape === 'View' && VIEWS.test(name)) {
      const { buffer, byteOffset, byteLength } = value as Uint8Array;
      return this.tag(name, Buffer.from(buffer, byteOffset, byteLength).toString('base64'));
    }
    const keys = Object.keys(value);
    if (shape === 'Object') {
      const entries = this.encodeFields(value);
      if (!Object.getPrototypeOf(value)) return this.tag('Bare', entries);
      return keys.includes('$') ? this.tag('Object', entries) : Object.fromEntries(entries);
    }
    if (shape === 'Array') {
      const { length } = value as unknown[];
      const plain = keys.length === length && (!length || keys[length - 1] === String(length - 1));
      if (!plain) refuse('an array with holes or named properties');
      return (value as unknown[]).map((item) => this.encode(item));
    }
    if (keys.length) return refuseInstance(name);
    if (shape === 'Map' || shape === 'Set')
      return this.tag(shape, this.encode([...(value as Set<unknown>)]));
    if (shape === 'Date') return this.tag(shape, this.encode((value as Date).getTime()));
    if (shape === 'RegExp')
      return this.tag(shape, [(value as RegExp).source, (value as RegExp).flags]);
    if (shape === 'URL' || shape === 'URLSearchParams') return this.tag(shape, String(value));
    if (shape === 'ArrayBuffer')
      return this.tag(shape, Buffer.from(value as ArrayBuffer).toString('base64'));
    return refuseInstance(name);
  }

  private tag(kind: string, content: unknown): unknown {
    this.tagged = true;
    return { $: [kind, content] };
  }
}

/** A value as JSON text. It throws for one that would not come back equal. */
export function encodeValue(value: unknown, classes: Classes): { text: string; tagged: boolean } {
  const encoder = new Encoder(classes);
  const text = JSON.stringify(encoder.encode(value));
  return { text, tagged: encoder.tagged };
}

const bytesOf = (base64: string): ArrayBuffer =>
  new Uint8Array(Buffer.from(base64, 'base64')).buffer;

const REVIVERS: Record<string, (content: never, classes: Classes) => unknown> = {
  undefined: () => undefined,
  BigInt,
  Number,
  Object: Object.fromEntries,
  Bare: (entries) => Object.setPrototypeOf(Object.fromEntries(entries), null),
  Map: (entries) => new Map(entries),
  Set: (items) => new Set(items),
  Date: (time) => new Date(time),
  RegExp: ([source, flags]: string[]) => new RegExp(source, flags),
  URL: (text) => new URL(text),
  URLSearchParams: (text) => new URLSearchParams(text),
  Buffer: (base64: string) => Buffer.from(base64, 'base64'),
  ArrayBuffer: bytesOf,
  Instance([name, content]: [string, string | [string, unknown][]], classes) {
    const listed = classes.named(name);
    return typeof content === 'string' ? listed.fromText(content) : listed.fromFields(content);
  },
};

/** Brings back what was tagged, in a value that `JSON.parse` gave. */
export function revive(value: unknown, classes: Classes): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const fields = value as Fields;
  if (!Object.hasOwn(fields, '$')) {
    for (const key of Object.keys(fields)) fields[key] = revive(fields[key], classes);
    return value;
  }
  const [kind, content] = fields.$ as [string, unknown];
  if (Object.hasOwn(REVIVERS, kind))
    return REVIVERS[kind](revive(content, classes) as never, classes);
  if (!VIEWS.test(kind)) throw new TypeError('it holds an unknown kind of value');
  return Reflect.construct(Reflect.get(globalThis, kind), [bytesOf(content as string)]);
}
