// i18next knows only `item_one`, `item_few` and so on, and takes `item` for a form that is missing.
// Its older files have `item_plural`, or `item_0`, `item_1` and so on where there are more forms.

const ORDER = ['zero', 'one', 'two', 'few', 'many', 'other'];

/** The languages whose numbered forms are not today's, in today's order. */
const NUMBERED = new Map([
  ['cy', ['one', 'two', 'other', 'eight']],
  ['kw', ['one', 'two', 'few', 'other']],
  ['he', ['one', 'two', 'many', 'other']],
  ['lv', ['one', 'other', 'zero']],
  ['mt', ['one', 'few', 'many', 'other']],
  ['sl', ['other', 'one', 'two', 'few']],
  ...['cgg', 'fa', 'ka', 'ky', 'ug'].map((language): [string, string[]] => [language, ['other']]),
]);

/** The plural forms of one locale. */
export class Plurals {
  private readonly categories: readonly string[];
  /** The category of each numbered form. A language with two forms has `_plural` instead. */
  private readonly numbered: readonly string[];

  constructor(tag: string) {
    const rules = new Intl.PluralRules(tag);
    const used = new Set<string>(Array.from({ length: 200 }, (_, count) => rules.select(count)));
    const ordered = ORDER.filter((category) => used.has(category));
    this.categories = rules.resolvedOptions().pluralCategories;
    this.numbered = NUMBERED.get(tag.split('-')[0]) ?? (ordered.length === 2 ? [] : ordered);
  }

  /** The keys by which i18next would look for what `key` holds, if that is a form in an older spelling. */
  modernKeys(key: string, has: (key: string) => boolean): string[] {
    const [, base, form] = /^(.+)_(plural|\d)$/s.exec(key) ?? [];
    if (!base) return [];
    const { categories, numbered } = this;
    const keysOf = (test: (category: string) => boolean): string[] =>
      categories.filter(test).map((category) => `${base}_${category}`);
    if (form === 'plural') return keysOf((category) => category !== 'one');

    // Keys that are numbered from 1, or go on past the last form, are only a list.
    if (!has(`${base}_0`) || has(`${base}_${numbered.length}`)) return [];
    const general = numbered.includes('other') ? 'other' : numbered.at(-1);
    return keysOf(
      (category) => numbered[+form] === (numbered.includes(category) ? category : general),
    );
  }
}
