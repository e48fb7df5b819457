import { isObject } from '../core/values.js';
import { idOf } from './identity.js';

// Read once: in Jest, each use of a global is slow.
const { imul } = Math;

// Callers choose the arguments. With a secret seed and multipliers they cannot work out keys that
// collide, and so make lookups slow.
export const SEED = /* @__PURE__ */ randomOdd();
const MULTIPLIER = /* @__PURE__ */ randomOdd();
const PAIRING = /* @__PURE__ */ randomOdd();

function randomOdd(): number {
  return (Math.random() * 2 ** 32) | 0x40010001;
}

/** A hash with 16 more bits in it. */
export function mix(hash: number, bits: number): number {
  const product = imul(hash ^ bits, MULTIPLIER);
  return product ^ (product >>> 15);
}

function mixPair(hash: number, first: number, second: number): number {
  return mix(hash, first + imul(second, PAIRING));
}

export function mixText(start: number, text: string): number {
  const { length } = text;
  let hash = mixPair(start, 16, length);
  let at = 1;
  for (; at < length; at += 2) hash = mixPair(hash, text.charCodeAt(at - 1), text.charCodeAt(at));
  return at === length ? mix(hash, text.charCodeAt(at - 1)) : hash;
}

const recentNames: { name: string; hash: number }[] = [];
const MAX_RECENT = 64;

/** Keys of one shape repeat their property names, so the hash of the last at each position is kept. */
export function mixName(hash: number, name: string, position: number): number {
  const recent = (recentNames[position % MAX_RECENT] ??= { name, hash: mixText(SEED, name) });
  if (recent.name !== name) {
    recent.name = name;
    recent.hash = mixText(SEED, name);
  }
  return mix(hash, recent.hash);
}

function mixInteger(hash: number, type: number, value: number): number {
  return mixPair(mix(hash, type), value & 0xffff, value >>> 16);
}

const float = /* @__PURE__ */ new Float64Array(1);
const halves = /* @__PURE__ */ new Int32Array(float.buffer);

/** The type goes in too, or `1` and `'1'` could be swapped at will without changing the hash. */
export function mixValue(hash: number, value: unknown): number {
  if (typeof value === 'string') return mixText(hash, value);
  if (typeof value === 'number') {
    // Both zeroes are one key, and so are all NaNs, whatever their bits.
    if ((value | 0) === value) return mixInteger(hash, 17, value);
    float[0] = Number.isNaN(value) ? 0 : value;
    return mixInteger(mixInteger(hash, 18, halves[0]), 18, halves[1]);
  }
  if (typeof value === 'boolean') return mix(hash, value ? 21 : 22);
  if (value === null || value === undefined) return mix(hash, value === null ? 23 : 24);
  if (isObject(value)) return mixInteger(hash, 19, idOf(value));
  return mixText(mix(hash, 20), String(value));
}
