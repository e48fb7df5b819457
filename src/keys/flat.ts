import { hashTokens } from './hash.js';
import { shapeOf } from './shapes.js';
import { sameTokens } from './tokens.js';

/** The property names of a flat object, with their hash. Keys of one kind share this. */
export interface Layout {
  readonly names: readonly string[];
  readonly hash: number;
}

/** The values of a plain object, if they are all primitives, which is the most common kind of key. */
export function flatValues(part: unknown): unknown[] | undefined {
  if (typeof part !== 'object' || shapeOf(part!) !== 'Object') return undefined;
  const values = Object.values(part!);
  for (const value of values) if (typeof value === 'object' && value !== null) return undefined;
  return values.length < 100 && !Object.getOwnPropertySymbols(part).length ? values : undefined;
}

/** The layout of these names: the `latest` one if it fits, which saves hashing them again. */
export function layoutOf(names: string[], latest: Layout | undefined): Layout {
  return latest && sameTokens(latest.names, names) ? latest : { names, hash: hashTokens(names) };
}

export function sameLayout(a: Layout | undefined, b: Layout | undefined): boolean {
  return a === b || (!!a && !!b && sameTokens(a.names, b.names));
}
