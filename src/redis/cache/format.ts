import type { Classes } from './classes.js';
import { encodeValue, revive } from './values.js';

/** Turns results into text and back, in place of the built-in encoding. superjson is one. */
export interface Serializer {
  stringify(value: unknown): string;
  parse(text: string): unknown;
}

/** What an entry says of itself, ahead of its value. docs/redis.md describes the format. */
export interface Header {
  /** When its `ttl` ends, by the writer's clock. */
  readonly expires: number;
  /** How much longer Redis keeps it, for `stale` and `staleIfError`. */
  readonly grace: number;
  /** The option `version`, escaped, or empty. */
  readonly version: string;
  /** What `formatStamps` gave. Empty in format 1. */
  readonly stamps: string;
}

/** A header as it was found. The encoded value follows its text. */
export interface ParsedHeader extends Header {
  readonly text: string;
}

const HEADER = /^2:(\d+):(\d+):([\w.%;-]*):([\w{}=,-]+):/;

export function formatHeader({ expires, grace, version, stamps }: Header): string {
  return `2:${expires}:${grace}:${version}:${stamps}:`;
}

export function parseHeader(entry: string): ParsedHeader | undefined {
  const match = HEADER.exec(entry);
  if (!match) return undefined;
  const [text, expires, grace, version, stamps] = match;
  return { text, expires: +expires, grace: +grace, version, stamps };
}

/** Turns a result into `<encoding>:<text>` and back. */
export class Codec {
  constructor(
    private readonly classes: Classes,
    private readonly serializer: Serializer | undefined,
  ) {}

  /** Throws for a value that would not come back equal. */
  encode(value: unknown): string {
    if (!this.serializer) {
      const { text, tagged } = encodeValue(value, this.classes);
      return `${tagged ? 't' : 'j'}:${text}`;
    }
    const text = this.serializer.stringify(value);
    if (typeof text !== 'string') throw new TypeError('the serializer gave no string');
    return `s:${text}`;
  }

  /** Throws for text that is corrupt, or was not written with the same kind of encoding. */
  decode(encoded: string): unknown {
    const text = encoded.slice(2);
    if (this.serializer) {
      if (encoded.startsWith('s:')) return this.serializer.parse(text);
    } else if (encoded.startsWith('j:')) {
      return JSON.parse(text);
    } else if (encoded.startsWith('t:')) {
      return revive(JSON.parse(text), this.classes);
    }
    // Read without its serializer, an entity would come back as a plain object.
    throw new TypeError('it has another serializer');
  }
}
