import { encodeValue, revive } from './values.js';

/** Turns results into text and back, in place of the built-in encoding. superjson is one. */
export interface Serializer {
  stringify(value: unknown): string;
  parse(text: string): unknown;
}

/** What is stored under a cache key. */
export interface Stored {
  readonly value: unknown;
  /** When its `ttl` ends, by the writer's clock. */
  readonly expires: number;
  /** How much longer Redis keeps it, for `stale` and `staleIfError`. */
  readonly grace: number;
}

/** `version:expires:grace:encoding:` and then the value. docs/redis.md describes it. */
const HEADER = /^1:(\d+):(\d+):([jts]):/;

export function formatEntry({ value, expires, grace }: Stored, serializer?: Serializer): string {
  const header = `1:${expires}:${grace}`;
  if (serializer) {
    const text = serializer.stringify(value);
    if (typeof text !== 'string') throw new TypeError('the serializer gave no string');
    return `${header}:s:${text}`;
  }
  const { text, tagged } = encodeValue(value);
  return `${header}:${tagged ? 't' : 'j'}:${text}`;
}

/** Throws for an entry that is corrupt, or was not written with the same kind of encoding. */
export function parseEntry(entry: string, serializer?: Serializer): Stored {
  const match = HEADER.exec(entry);
  if (!match) throw new TypeError('its format is unknown');
  const encoding = match[3];
  // Read without its serializer, an entity would come back as a plain object.
  if ((encoding === 's') !== !!serializer) throw new TypeError('it has another serializer');
  const text = entry.slice(match[0].length);
  const parsed: unknown = (serializer ?? JSON).parse(text);
  return {
    value: encoding === 't' ? revive(parsed) : parsed,
    expires: +match[1],
    grace: +match[2],
  };
}
