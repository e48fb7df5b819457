import { isObject } from '../core/values.js';
import { idOf } from './identity.js';
import { Mark } from './tokens.js';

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

function mixText(start: number, text: string): number {
  let hash = mixInteger(start, text.length);
  for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index));
  return hash;
}

/** A hash of a snapshot, small enough for engines to keep unboxed. */
export function hashTokens(tokens: readonly unknown[]): number {
  let hash = SEED;
  for (const token of tokens) {
    // The type goes in first, or `1` and `'1'` could be swapped at will without changing the hash.
    if (typeof token === 'string') hash = mixText(mix(hash, 16), token);
    else if (typeof token === 'number' && (token | 0) === token) {
      hash = mixInteger(mix(hash, 17), token);
    } else if (token instanceof Mark) hash = mix(hash, token.code);
    else if (isObject(token)) hash = mixInteger(mix(hash, 18), idOf(token));
    else hash = mixText(mix(hash, typeof token === 'bigint' ? 19 : 20), String(token));
  }
  return hash >> 2;
}
