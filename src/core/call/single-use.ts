import { hasMethod, isObject } from '../values.js';

/** The kinds of value that can be read only once. */
export type SingleUse = 'iterator' | 'stream' | 'web stream' | 'body';

/** The kind of a value that can be read only once, such as a generator or a `Response`. */
export function singleUseKind(value: unknown): SingleUse | undefined {
  if (!isObject(value)) return undefined;
  if (hasMethod(value, 'next') && (Symbol.iterator in value || Symbol.asyncIterator in value)) {
    return 'iterator';
  }
  if (hasMethod(value, 'pipe') && (hasMethod(value, 'read') || hasMethod(value, 'resume')))
    return 'stream';
  if (hasMethod(value, 'getReader')) return 'web stream';
  return 'bodyUsed' in value ? 'body' : undefined;
}
