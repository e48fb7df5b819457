import { tagOf } from '../core/values.js';
import type { Messages } from './messages.js';
import { Plurals } from './plurals.js';

function put(merged: Messages, key: string, message: unknown): void {
  const isEmpty = (message ?? '') === '' || typeof message === 'function';
  // An empty message overrides none, but is kept: it shows that a plural form is yet to come.
  merged[key] = isEmpty ? (merged[key] ?? '') : message;
}

function mergeInto(merged: Messages, messages: Messages, plurals: Plurals): Messages {
  const entries = Object.entries(messages);
  const has = (key: string): boolean => Object.hasOwn(messages, key) || key in merged;
  for (const [key, value] of entries) {
    for (const modern of plurals.modernKeys(key, has)) put(merged, modern, value);
    // With `item_plural`, `item` is the singular, and overrides an earlier file's.
    const singular = /^(.+)_plural$/s.exec(key)?.[1];
    if (singular && value && messages[singular]) delete merged[`${singular}_one`];
  }
  for (const [key, value] of entries) {
    if (tagOf(value) === 'Object') {
      const earlier = tagOf(merged[key]) === 'Object' ? merged[key] : Object.create(null);
      merged[key] = mergeInto(earlier as Messages, value as Messages, plurals);
    } else {
      put(merged, key, value);
    }
  }
  return merged;
}

/** The files of one locale and namespace as one, with plurals spelled as i18next spells them. */
export function mergeMessages(files: Messages[], tag: string): Messages {
  const plurals = new Plurals(tag);
  return files.reduce((merged, file) => mergeInto(merged, file, plurals), Object.create(null));
}
