import { misuse } from '../core/decorate/options.js';
import { show } from '../core/values.js';

const MAX_LENGTH = 100;

/** The scripts that a POSIX locale names after its `@`. */
const SCRIPTS = new Map([
  ['latin', 'Latn'],
  ['latn', 'Latn'],
  ['cyrillic', 'Cyrl'],
  ['cyrl', 'Cyrl'],
  ['devanagari', 'Deva'],
]);

/** Which relatives of a locale are tried. */
export type LookupType = 'all' | 'currentOnly' | 'languageOnly';

/** A locale as people and systems write it, as a BCP 47 tag: `de_DE.UTF-8` is `de-DE`. `C` is none. */
export function parseLocale(text: unknown): string | undefined {
  if (typeof text !== 'string' || text.length > MAX_LENGTH) return undefined;
  const [, name, modifier = ''] = /^([\w-]+)(?:\.[\w-]*)?(?:@([\w-]*))?$/.exec(text.trim()) ?? [];
  if (!name || /^(posix|und)$/i.test(name)) return undefined;
  // `Intl` knows a language within another, like `zh-yue`, only by its own code.
  const tag = name.replaceAll('_', '-').replace(/^[a-z]{2,3}-(?=[a-z]{3}(-|$))/i, '');
  const script = SCRIPTS.get(modifier.toLowerCase());
  try {
    return new Intl.Locale(tag, { script }).toString();
  } catch {
    return undefined;
  }
}

/** The locale of a folder's name. `en.bak` and `ca@valencia` are not `en` and `ca`. */
export function parseFolderName(name: string): string | undefined {
  const [base, modifier] = name.split('@');
  const isOther =
    base.includes('.') || (modifier !== undefined && !SCRIPTS.has(modifier.toLowerCase()));
  return isOther ? undefined : parseLocale(name);
}

/** Like `parseLocale`, for one that the program itself gave. */
export function requireLocale(label: string, text: unknown): string {
  const shown = typeof text === 'string' ? show(text.slice(0, MAX_LENGTH)) : show(text);
  return (
    parseLocale(text) ??
    misuse({ label }, `${shown} is no locale; write one like "en-GB"`, RangeError)
  );
}

/** The tags to try for a locale, best first: for `zh-CN`, also `zh-Hans-CN`, `zh-Hans` and `zh`. */
export function relativesOf(tag: string, lookupType: LookupType): string[] {
  if (lookupType === 'currentOnly') return [tag];
  const locale = new Intl.Locale(tag);
  const { language } = locale;
  if (lookupType === 'languageOnly') return [language];

  const { script, region: likelyRegion } = locale.maximize();
  // `zh-Hant` finds `zh-TW`, but `en` does not find `en-US`.
  const region = locale.region ?? (locale.script && likelyRegion);
  const join = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join('-');
  const withRegion = join(language, region);
  const isSameScript = region && new Intl.Locale(withRegion).maximize().script === script;
  const tags = [
    tag,
    join(language, script, region),
    ...(isSameScript ? [withRegion] : []),
    join(language, script),
    language,
  ];
  return [...new Set(tags)];
}

function localeArgument(): string | undefined {
  const end = process.argv.indexOf('--');
  const words = end < 0 ? process.argv : process.argv.slice(0, end);
  const at = words.findIndex((word) => /^--locale(=|$)/.test(word));
  return at < 0 ? undefined : (words[at].split('=')[1] ?? words[at + 1]);
}

/** The first usable locale from the command line, the environment and the system, as it is written. */
export function detectLocale(): string | undefined {
  const { LANGUAGE = '', LANG } = process.env;
  const system = new Intl.DateTimeFormat().resolvedOptions().locale;
  return [localeArgument(), ...LANGUAGE.split(':'), LANG, system].find(parseLocale);
}
