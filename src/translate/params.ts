import { tagOf } from '../core/values.js';

// i18next works on a message in several passes, each of which sees the parameters put in by the one
// before. So their punctuation is swapped for codes, between two noncharacters, until the end.

const PUNCTUATION = /[!-/:-@[-`{-~\ufdd0\ufdd2]/g;
/** Marks text that is escaped already, and is on its way into a nested message. */
const ESCAPED = '\ufdd2';
const CODE = /\ufdd0(\d+)\ufdd1/g;

function hideText(text: string): string {
  return text.replace(PUNCTUATION, (char) => `\ufdd0${char.charCodeAt(0)}\ufdd1`);
}

/** Undoes `hide`, in a finished message. */
export function reveal(text: string): string {
  return text
    .replaceAll(ESCAPED, '')
    .replace(CODE, (_, code: string) => String.fromCharCode(Number(code)));
}

/** A parameter whose text cannot be taken for a placeholder or a `$t()`. */
export function hide(value: unknown): unknown {
  // Left for formats, and for `$t({{key}})`, these are harmless: numbers, dates and dotted keys.
  if (typeof value === 'string') return /^[\w.:+-]*$/.test(value) ? value : hideText(value);
  if (Array.isArray(value)) return value.map(hide);
  if (typeof value !== 'object' || !value || tagOf(value) === 'Date') return value;
  // Only what a message names is ever read, so a large or cyclic object costs nothing.
  return new Proxy(
    {},
    {
      get: (_, key) =>
        key === Symbol.toPrimitive ? () => hideText(String(value)) : hide(Reflect.get(value, key)),
      has: (_, key) => key in value,
    },
  );
}

/** Applies an escaping function to a parameter's real text. */
export function escapeHidden(text: string, escape: (text: string) => string): string {
  const escaped = escape(reveal(text));
  return text.includes(ESCAPED) || escaped === text ? text : hideText(escaped) + ESCAPED;
}

/** Escapes text for HTML. */
export function escapeHtml(text: string): string {
  const named: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
  return text.replace(/[&<>"']/g, (char) => named[char] ?? '&#39;');
}
