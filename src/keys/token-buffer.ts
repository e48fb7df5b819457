import { mix, mixName, mixText, mixValue, SEED } from './hash.js';
import type { Mark } from './marks.js';

/** A larger buffer is not kept for the next key. */
const MAX_KEPT = 1024;

function same(a: unknown, b: unknown): boolean {
  return a === b || (a !== a && b !== b);
}

/**
 * A key as a flat list of primitives, marks and identities, hashed as it is written. Two keys are the same
 * exactly when their tokens are, compared as the keys of a `Map`.
 */
export class TokenBuffer {
  private tokens: unknown[] = [];
  private length = 0;
  private state = SEED;

  /** Small enough for engines to keep unboxed. */
  get hash(): number {
    return this.state >> 2;
  }

  addMark(mark: Mark): void {
    this.tokens[this.length++] = mark;
    this.state = mix(this.state, mark.code);
  }

  addText(text: string): void {
    this.tokens[this.length++] = text;
    this.state = mixText(this.state, text);
  }

  addName(name: string): void {
    this.state = mixName(this.state, name, this.length);
    this.tokens[this.length++] = name;
  }

  /** Adds a primitive, or an object by its identity. */
  addValue(value: unknown): void {
    this.tokens[this.length++] = value;
    this.state = mixValue(this.state, value);
  }

  equals(other: readonly unknown[]): boolean {
    const { tokens, length } = this;
    if (other.length !== length) return false;
    for (let at = 0; at < length; at++) if (!same(tokens[at], other[at])) return false;
    return true;
  }

  copy(): unknown[] {
    return this.tokens.slice(0, this.length);
  }

  /** Makes it ready for another key, and lets go of this one's values. */
  clear(): void {
    if (this.length > MAX_KEPT) this.tokens = [];
    else for (let at = 0; at < this.length; at++) this.tokens[at] = undefined;
    this.length = 0;
    this.state = SEED;
  }
}
