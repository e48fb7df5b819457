import { hasMethod, isObject } from '../values.js';

/** The kinds of value that can be read only once. */
export type SingleUse = 'iterator' | 'stream' | 'web stream' | 'body';

/** The kind of a value that can be read only once, such as a generator or a `Response`. */
export function singleUseKind(value: unknown): SingleUse | undefined {
  if (!isObject(value)) return undefined;
  // A proxy of a remote service gives a method for any name, but has none.
  const has = (name: PropertyKey): boolean => name in value && hasMethod(value, name);
  if (has('next') && (has(Symbol.iterator) || has(Symbol.asyncIterator))) return 'iterator';
  // A socket is a connection, which serves many.
  if (has('pipe') && (has('read') || has('resume')) && !has('connect')) return 'stream';
  if (has('getReader')) return 'web stream';
  return 'bodyUsed' in value ? 'body' : undefined;
}
