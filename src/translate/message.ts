import type { i18n } from 'i18next';
import { BOOLEAN, type Rule, type Rules, TEXT } from '../core/decorate/options.js';
import { isObject } from '../core/values.js';
import type { LoadedLocale } from './bundles.js';
import { REVEAL } from './engine.js';
import { listOf, oneOrMore } from './lists.js';
import { escapeHidden, escapeHtml, mapTexts, withParams } from './params.js';

type PostProcessor = string | ((message: string) => string);

/** How keys are split, for a whole translator or for one message. */
export interface Separators {
  /** Stands between a namespace and a key. Default `':'`. */
  nsSeparator?: string | false;
  /** Stands between the levels of a key. Default `'.'`. */
  keySeparator?: string | false;
}

/** The options of one message. */
export interface MessageOptions extends Separators {
  /** The message to use if no key is found. Default: the key. */
  defaultValue?: string;
  /** Chooses the plural form, and is `{{count}}`. */
  count?: number;
  /** Prefers `key_context` to `key`. */
  context?: string;
  /** `Intl` options by parameter, for placeholders like `{{price, currency}}`. */
  formatParams?: Record<string, object>;
  /** i18next's interpolation options. Parameters are escaped for HTML only with `escapeValue`. */
  interpolation?: {
    escapeValue?: boolean;
    escape?(text: string): string;
    [option: string]: unknown;
  };
  /** Another locale for this message, loaded on demand. */
  locale?: string;
  /** Functions of the finished message, or names of i18next post-processors, which run first. */
  postProcess?: PostProcessor | readonly PostProcessor[];
}

export const KEYS = oneOrMore('a string', (key) => typeof key === 'string');

/** With `returnObjects`, a key may give a whole list or group of messages. */
export type AllMessageOptions = MessageOptions & { returnObjects?: boolean };

const SEPARATOR: Rule = ['a string or false', (value) => value === false || TEXT[1](value)];

export const SEPARATOR_RULES: Rules<Separators> = {
  nsSeparator: SEPARATOR,
  keySeparator: SEPARATOR,
};

export const MESSAGE_RULES: Rules<AllMessageOptions> = {
  ...SEPARATOR_RULES,
  returnObjects: BOOLEAN,
  formatParams: ['an object', isObject],
  defaultValue: ['a string', KEYS[1]],
  count: ['a number', Number.isFinite],
  context: ['a string', KEYS[1]],
  interpolation: ['an object', isObject],
  locale: TEXT,
  postProcess: [
    'a function or a name, or a list',
    (value) => listOf(value).every((each) => TEXT[1](each) || typeof each === 'function'),
  ],
};

/** `count` may be a parameter too, and there it may be a number's text. */
function countOf({ count }: { count?: unknown }): unknown {
  if (typeof count !== 'string') return count;
  return String(+count) === count ? +count : undefined;
}

/** @internal One message, in a locale whose files have been loaded. */
export function translate(
  i18next: i18n,
  keys: string[],
  params: { count?: unknown; formatParams?: unknown },
  { search }: LoadedLocale,
  { locale: _locale, interpolation, postProcess = [], ...options }: AllMessageOptions,
): unknown {
  const { escape = escapeHtml } = interpolation ?? {};
  const processors = listOf(postProcess);
  const given = {
    ...search,
    count: countOf(params),
    formatParams: params.formatParams,
    ...options,
    interpolation: interpolation && {
      ...interpolation,
      escape: (text: string) => escapeHidden(text, escape),
    },
    postProcess: [REVEAL.name, ...processors.filter((each) => typeof each === 'string')],
  };
  const defined = Object.entries(given).filter(([, value]) => value !== undefined);
  const found: unknown = i18next.t(keys, withParams(Object.fromEntries(defined), params));
  const finish = (text: string): string =>
    processors.reduce<string>(
      (message, each) => (typeof each === 'string' ? message : each(message)),
      text,
    );
  return options.returnObjects ? mapTexts(found, finish) : finish(String(found));
}
