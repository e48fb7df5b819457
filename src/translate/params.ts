import type { i18n } from 'i18next';
import { isObject, tagOf } from '../core/values.js';

// i18next works on a message in several passes, each of which sees the parameters put in by the one
// before. So their punctuation and line ends are swapped for codes, between two noncharacters, until the end.

const PUNCTUATION = /[!-/:-@[-`{-~\p{Cc}\u2028\u2029\ufdd0\ufdd2]/gu;
/** Marks text that is escaped already, and is on its way into a nested message. */
const ESCAPED = '\ufdd2';
const CODE = /\ufdd0(\d+)\ufdd1/g;

/** Text in which i18next sees no syntax. */
export function hideText(text: string): string {
  return text.replace(PUNCTUATION, (char) => `\ufdd0${char.charCodeAt(0)}\ufdd1`);
}

/** Undoes `hide`, in a finished message. */
export function reveal(text: string): string {
  return text
    .replaceAll(ESCAPED, '')
    .replace(CODE, (_, code: string) => String.fromCharCode(Number(code)));
}

/** A copy of a message, or of a list or group of them, with each text changed. */
export function mapTexts(value: unknown, change: (text: string) => string): unknown {
  if (typeof value === 'string') return change(value);
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, change));
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, mapTexts(item, change)]),
  );
}

/** A parameter whose text cannot be taken for a placeholder or a `$t()`. */
function hide(value: unknown): unknown {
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

/** Carries a call's parameters among its options, which i18next hands on to nested messages. */
const PARAMS = Symbol('params');

/** These are options even among the parameters, and i18next needs them as they were given. */
const SHARED = ['count', 'formatParams'];

type Values = Record<PropertyKey, unknown>;

/** Adds parameters to i18next's options. Under its own name, one called `ns` would be that option. */
export function withParams(options: Values, params: object): Values {
  const values = Object.entries(params).map(([name, value]) => [name, hide(value)]);
  return { ...options, [PARAMS]: { options, values: Object.fromEntries(values) } };
}

/** Makes placeholders read the parameters of `withParams`. */
export function interpolateParams({ services: { interpolator } }: i18n): void {
  const interpolate = interpolator.interpolate.bind(interpolator);
  interpolator.interpolate = (text, data: Values, ...rest) => {
    const { options, values } = data[PARAMS] as Record<string, Values>;
    const variables = { ...values, ...data };
    for (const [name, value] of Object.entries(values)) {
      // What differs from the call's options was written in a `$t(key, { ... })`, and wins.
      if (data[name] !== options[name] || (SHARED.includes(name) && name in options)) continue;
      // Formats copy the variables, and would take these two for the locale.
      const enumerable = name !== 'locale' && name !== 'lng';
      Object.defineProperty(variables, name, { value, enumerable });
    }
    return interpolate(text, variables, ...rest);
  };
}
