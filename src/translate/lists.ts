import type { Rule } from '../core/decorate/options.js';

/** One value or a list of them, as a list. */
export const listOf = <T>(value: T | readonly T[]): T[] => [value].flat() as T[];

/** A rule for one value or a list of them. */
export const oneOrMore = (wanted: string, test: Rule[1]): Rule => [
  `${wanted}, or a list of them`,
  (value) => listOf(value).length > 0 && listOf(value).every(test),
];
