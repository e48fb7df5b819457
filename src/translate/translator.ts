import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { createInstance, type i18n } from 'i18next';
import {
  BOOLEAN,
  check,
  checkOptions,
  oneOf,
  type Rule,
  type Rules,
  TEXT,
} from '../core/options.js';
import { isObject } from '../core/values.js';
import { ResourceFiles, type ResourceFormat } from './files.js';
import { detectLocale, requireLocale } from './locale.js';
import { mergeMessages } from './merge.js';
import { escapeHidden, escapeHtml, hide, reveal } from './params.js';

/** The options of `createTranslator`. */
export interface TranslatorOptions {
  /** Without `locale`, looks for one in `--locale`, the environment and the system. Default `true`. */
  autoDetect?: boolean;
  /** Logs what i18next does. Default `false`. */
  debug?: boolean;
  /** Where to look for a message that the locale lacks. Default `'en'`. */
  fallbackLocale?: string | readonly string[];
  locale?: string;
  /** For `en-GB`: `'all'` (default) tries it and then `en`; the others try just one of the two. */
  lookupType?: 'all' | 'currentOnly' | 'languageOnly';
  /** Default `'yaml'`, which covers `.yml` too. */
  resourceFormat?: ResourceFormat;
}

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

/** Gives the message for a key, or for the first of several that exists. */
export interface Translator {
  (keyOrKeys: string | readonly string[], params?: object | null, options?: MessageOptions): string;
  readonly locale: string;
  /** Switches to another locale. If its files cannot be read, it rejects and nothing changes. */
  changeLocale(locale: string): Promise<void>;
}

const listOf = <T>(value: T | readonly T[]): T[] => [value].flat() as T[];
const oneOrMore = (wanted: string, test: Rule[1]): Rule => [
  `${wanted}, or a list of them`,
  (value) => listOf(value).length > 0 && listOf(value).every(test),
];

const NAMESPACES = oneOrMore(
  'a file name without its ending',
  (name) => TEXT[1](name) && !/[/\\:]/.test(name as string),
);
const KEYS = oneOrMore('a string', (key) => typeof key === 'string');
const FOLDER: Rule = [
  'a folder',
  (path) => !!statSync(path as string, { throwIfNoEntry: false })?.isDirectory(),
];

const RULES: Rules<TranslatorOptions> = {
  autoDetect: BOOLEAN,
  debug: BOOLEAN,
  fallbackLocale: oneOrMore('a locale', TEXT[1]),
  locale: TEXT,
  lookupType: oneOf('all', 'currentOnly', 'languageOnly'),
  resourceFormat: oneOf('yaml', 'json', 'js'),
};

const MESSAGE_RULES: Rules<MessageOptions> = {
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

const REVEAL = 'bedeck-reveal';

function translate(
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
    postProcess: [REVEAL, ...processors.filter((each) => typeof each === 'string')],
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

/** A translator for the files `<path>/<locale>/<namespace>.<ext>`. The first namespace is the default. */
export function createTranslator(
  namespaces: string | readonly string[],
  resourcePaths: string | readonly string[],
  options?: TranslatorOptions,
): Translator {
  const site = { label: 'createTranslator' };
  check(site, 'namespaces', namespaces, NAMESPACES);
  check(site, 'resourcePaths', resourcePaths, oneOrMore('a path', TEXT[1]));
  const ns = listOf(namespaces);
  const paths = listOf(resourcePaths).map((path) => resolve(path));
  for (const path of paths) check(site, 'a resource path', path, FOLDER);
  const settings = checkOptions(site, options, RULES);
  const { autoDetect = true, debug, fallbackLocale = 'en', lookupType: load = 'all' } = settings;
  const fallbackLng = listOf(fallbackLocale)
    .map((each) => requireLocale(site.label, each))
    .flatMap((each) => (load === 'currentOnly' ? each : [each, each.split('-')[0]]));

  const files = new ResourceFiles(paths, settings.resourceFormat ?? 'yaml');
  const i18next = createInstance();
  i18next.use({
    type: 'postProcessor',
    name: REVEAL,
    process: (text: unknown) => reveal(String(text)),
  });
  // With resources given, it is ready before `init` returns.
  void i18next.init({
    resources: {},
    initAsync: false,
    ns,
    defaultNS: ns[0],
    fallbackLng,
    load,
    debug,
    returnedObjectHandler: (key) => key,
    interpolation: { escapeValue: false },
  });

  const loaded = new Set<string>();
  const prepare = (label: string, text: string): string => {
    const wanted = requireLocale(label, text);
    for (const each of i18next.services.languageUtils.toResolveHierarchy(wanted) as string[]) {
      if (loaded.has(each) || !files.has(each)) continue;
      for (const name of ns)
        i18next.addResourceBundle(each, name, mergeMessages(files.read(each, name), each));
      loaded.add(each);
    }
    return wanted;
  };
  let locale = prepare(
    site.label,
    settings.locale ?? (autoDetect ? detectLocale() : undefined) ?? fallbackLng[0],
  );

  const msg = (
    keys: string | readonly string[],
    params?: object | null,
    given?: MessageOptions,
  ): string => {
    check({ label: 'msg' }, 'the key', keys, KEYS);
    const chosen = checkOptions({ label: 'msg' }, given, MESSAGE_RULES);
    const lng = chosen.locale ? prepare('msg', chosen.locale) : locale;
    return translate(i18next, listOf(keys), params ?? {}, lng, chosen);
  };
  const changeLocale = async (text: string): Promise<void> =>
    void (locale = prepare('changeLocale', text));
  return Object.defineProperty(Object.assign(msg, { changeLocale, locale }), 'locale', {
    get: () => locale,
  });
}
