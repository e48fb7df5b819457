import type { i18n } from 'i18next';
import { type Rules, TEXT } from '../core/decorate/options.js';
import { isObject } from '../core/values.js';
import { listOf, oneOrMore } from './lists.js';
import { escapeHidden, escapeHtml, hide, reveal } from './params.js';

type PostProcessor = string | ((message: string) => string);

/** The options of one message. */
export interface MessageOptions {
  /** The message to use if no key is found. Default: the key. */
  defaultValue?: string;
  /** Chooses the plural form, and is `{{count}}`. */
  count?: number;
  /** Prefers `key_context` to `key`. */
  context?: string;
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

export const MESSAGE_RULES: Rules<MessageOptions> = {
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

/** The post-processor that runs first, so that the others see the real text. */
export const REVEAL = {
  type: 'postProcessor',
  name: 'bedeck-reveal',
  process: (text: unknown): string => reveal(String(text)),
} as const;

/** @internal One message, in a locale whose files have been loaded. */
export function translate(
  i18next: i18n,
  keys: string[],
  params: object,
  lng: string,
  options: MessageOptions,
): string {
  const { defaultValue, context, interpolation, postProcess = [] } = options;
  const { count: counted } = params as { count?: unknown };
  const {
    count = typeof counted === 'string' && String(+counted) === counted ? +counted : counted,
  } = options;
  const { escape = escapeHtml } = interpolation ?? {};
  const processors = listOf(postProcess);
  const given = {
    lng,
    defaultValue,
    count,
    context,
    interpolation: interpolation && {
      ...interpolation,
      escape: (text: string) => escapeHidden(text, escape),
    },
    postProcess: [REVEAL.name, ...processors.filter((each) => typeof each === 'string')],
  };
  // Passed any other way, a parameter named `lng` or `ns` would act as that option.
  const settings = i18next.options.interpolation!;
  const outer = settings.defaultVariables;
  settings.defaultVariables = Object.fromEntries(
    Object.entries(params).map(([name, value]) => [name, hide(value)]),
  );
  try {
    const defined = Object.entries(given).filter(([, value]) => value !== undefined);
    const message = String(i18next.t(keys, Object.fromEntries(defined)));
    return processors.reduce<string>(
      (text, each) => (typeof each === 'string' ? text : each(text)),
      message,
    );
  } finally {
    settings.defaultVariables = outer;
  }
}
