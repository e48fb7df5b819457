import { isObject } from '../core/values.js';
import { idOf } from './identity.js';
import { Mark } from './marks.js';

// Callers choose the arguments. With a secret seed and multiplier, fed 16 bits at a time, they
// cannot work out keys that collide and so make lookups slow.
const SEED = (Math.random() * 2 ** 32) | 0;
const MULTIPLIER = (Math.random() * 2 ** 32) | 0x40010001;

function mix(hash: number, bits: number): number {
  const product = Math.imul(hash ^ bits, MULTIPLIER);
  return product ^ (product >>> 15);
}

function mixInteger(hash: number, value: number): number {
  return mix(mix(hash, value & 0xffff), value >>> 16);
}

function mixText(start: number, type: number, text: string): number {
  const { length } = text;
  let hash = mix(start, ((length << 5) | type) & 0xffff);
  for (let index = 0; index < length; index++) hash = mix(hash, text.charCodeAt(index));
  return hash;
}

/** The type goes in first, or `1` and `'1'` could be swapped at will without changing the hash. */
function mixToken(hash: number, token: unknown): number {
  if (typeof token === 'string') return mixText(hash, 16, token);
  if (typeof token === 'number' && (token | 0) === token) return mixInteger(mix(hash, 17), token);
  if (typeof token === 'boolean') return mix(hash, token ? 18 : 19);
  if (token instanceof Mark) return mix(hash, token.code);
  if (isObject(token)) return mixInteger(mix(hash, 20), idOf(token));
  return mixText(hash, typeof token === 'bigint' ? 21 : 22, String(token));
}

/** A hash of a snapshot, small enough for engines to keep unboxed. */
export function hashTokens(tokens: readonly unknown[]): number {
  let hash = SEED;
  for (let index = 0; index < tokens.length; index++) hash = mixToken(hash, tokens[index]);
  return hash >> 2;
}
