import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { createInstance } from 'i18next';
import {
  BOOLEAN,
  check,
  checkOptions,
  oneOf,
  type Rule,
  type Rules,
  TEXT,
} from '../core/decorate/options.js';
import { ResourceFiles, type ResourceFormat } from './files.js';
import { listOf, oneOrMore } from './lists.js';
import { detectLocale, requireLocale } from './locale.js';
import { mergeMessages } from './merge.js';
import { KEYS, MESSAGE_RULES, type MessageOptions, REVEAL, translate } from './message.js';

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

/** Gives the message for a key, or for the first of several that exists. */
export interface Translator {
  (keyOrKeys: string | readonly string[], params?: object | null, options?: MessageOptions): string;
  readonly locale: string;
  /** The direction in which the locale is written. */
  readonly direction: 'ltr' | 'rtl';
  /** Switches to another locale. If its files cannot be read, it rejects and nothing changes. */
  changeLocale(locale: string): Promise<void>;
}

const NAMESPACES = oneOrMore(
  'a file name without its ending',
  (name) => TEXT[1](name) && !/[/\\:]/.test(name as string),
);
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
  i18next.use(REVEAL);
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
  return Object.defineProperties(Object.assign(msg, { changeLocale }), {
    locale: { enumerable: true, get: () => locale },
    direction: { enumerable: true, get: () => i18next.dir(locale) },
  }) as Translator;
}
