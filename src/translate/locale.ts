import { misuse } from '../core/decorate/options.js';
import { show } from '../core/values.js';

const MAX_LENGTH = 100;

/** A locale as people and systems write it, as a BCP 47 tag: `de_DE.UTF-8` is `de-DE`. `C` is none. */
export function parseLocale(text: unknown): string | undefined {
  if (typeof text !== 'string' || text.length > MAX_LENGTH) return undefined;
  const tag = text
    .trim()
    .replace(/(?<=\w)[.@][\w@-]*$/, '')
    .replaceAll('_', '-');
  try {
    return /^(posix|und)$/i.test(tag) ? undefined : Intl.getCanonicalLocales(tag)[0];
  } catch {
    return undefined;
  }
}

/** Like `parseLocale`, for one that the program itself gave. */
export function requireLocale(label: string, text: unknown): string {
  const shown = typeof text === 'string' ? show(text.slice(0, MAX_LENGTH)) : show(text);
  return (
    parseLocale(text) ??
    misuse({ label }, `${shown} is no locale; write one like "en-GB"`, RangeError)
  );
}

function localeArgument(): string | undefined {
  const end = process.argv.indexOf('--');
  const words = end < 0 ? process.argv : process.argv.slice(0, end);
  const at = words.findIndex((word) => /^--locale(=|$)/.test(word));
  return at < 0 ? undefined : (words[at].split('=')[1] ?? words[at + 1]);
}

/** The first usable locale from the command line, the environment and the system. */
export function detectLocale(): string | undefined {
  const { LANGUAGE = '', LANG } = process.env;
  const system = new Intl.DateTimeFormat().resolvedOptions().locale;
  return [localeArgument(), ...LANGUAGE.split(':'), LANG, system].map(parseLocale).find(Boolean);
}
