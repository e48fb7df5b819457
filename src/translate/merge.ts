import { tagOf } from '../core/values.js';
import type { Messages } from './files.js';

const PLURAL = '_plural';

function mergeInto(merged: Messages, messages: Messages, categories: readonly string[]): Messages {
  for (const key of Object.keys(messages).filter((each) => each.endsWith(PLURAL))) {
    // i18next knows only `item_one` and `item_other`, and falls back to `item` for a missing one.
    const base = key.slice(0, -PLURAL.length);
    if (!messages[key]) continue;
    for (const category of categories) {
      if (category !== 'one') merged[`${base}_${category}`] = messages[key];
      else if (messages[base]) delete merged[`${base}_one`];
    }
  }
  for (const [key, value] of Object.entries(messages)) {
    if (tagOf(value) === 'Object') {
      const earlier =
        tagOf(merged[key]) === 'Object' ? (merged[key] as Messages) : Object.create(null);
      merged[key] = mergeInto(earlier, value as Messages, categories);
    } else if (value !== null && value !== '') {
      // An empty message is one that has yet to be translated.
      merged[key] = value;
    }
  }
  return merged;
}

/** The files of one locale and namespace as one, with plurals spelled as i18next spells them. */
export function mergeMessages(files: Messages[], locale: string): Messages {
  const { pluralCategories } = new Intl.PluralRules(locale).resolvedOptions();
  return files.reduce(
    (merged, file) => mergeInto(merged, file, pluralCategories),
    Object.create(null),
  );
}
