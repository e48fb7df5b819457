import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import {
  BOOLEAN,
  check,
  checkOptions,
  oneOf,
  type Rule,
  type Rules,
  TEXT,
} from '../core/decorate/options.js';
import { Bundles } from './bundles.js';
import { createEngine } from './engine.js';
import { ResourceFiles } from './files.js';
import type { ResourceFormat } from './formats.js';
import { readKeys } from './keys.js';
import { listOf, oneOrMore } from './lists.js';
import { detectLocale, type LookupType } from './locale.js';
import {
  KEYS,
  MESSAGE_RULES,
  type MessageOptions,
  SEPARATOR_RULES,
  type Separators,
  translate,
} from './message.js';

/** The options of `createTranslator`. */
export interface TranslatorOptions extends Separators {
  /** Without `locale`, looks for one in `--locale`, the environment and the system. Default `true`. */
  autoDetect?: boolean;
  /** Logs what i18next does. Default `false`. */
  debug?: boolean;
  /** Where to look for a message that the locale lacks. Default `'en'`. */
  fallbackLocale?: string | readonly string[];
  locale?: string;
  /** For `en-GB`: `'all'` (default) tries it and then `en`; the others try just one of the two. */
  lookupType?: LookupType;
  /** Default `'yaml'`, which covers `.yml` too. */
  resourceFormat?: ResourceFormat;
}

type Keys = string | readonly string[];

/** Gives the message for a key, or for the first of several that exists. */
export interface Translator {
  (
    keyOrKeys: Keys,
    params?: object | null,
    options?: MessageOptions & { returnObjects?: false },
  ): string;
  /** With `returnObjects`, a key may give a whole list or group of messages. */
  (
    keyOrKeys: Keys,
    params: object | null | undefined,
    options: MessageOptions & { returnObjects: boolean },
  ): unknown;
  // `Parameters` and `ReturnType` read the last signature.
  (keyOrKeys: Keys, params?: object | null, options?: MessageOptions): string;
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
  ...SEPARATOR_RULES,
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
  const { autoDetect = true, debug, lookupType = 'all', nsSeparator, keySeparator } = settings;
  const fallbacks = listOf(settings.fallbackLocale ?? 'en');

  const i18next = createEngine({
    ...(nsSeparator !== undefined && { nsSeparator }),
    ...(keySeparator !== undefined && { keySeparator }),
    ns,
    defaultNS: ns[0],
    // The relatives of a locale are worked out here, and given to i18next as fallbacks.
    load: lookupType === 'languageOnly' ? lookupType : 'currentOnly',
    debug,
  });
  readKeys(i18next, ns);
  const files = new ResourceFiles(paths, settings.resourceFormat ?? 'yaml');
  const bundles = new Bundles(i18next, files, { namespaces: ns, fallbacks, lookupType });
  let current = bundles.load(
    site.label,
    settings.locale ?? (autoDetect ? detectLocale() : undefined) ?? fallbacks[0],
  );

  const msg = (keyOrKeys: Keys, params?: object | null, given?: MessageOptions): unknown => {
    check({ label: 'msg' }, 'the key', keyOrKeys, KEYS);
    const chosen = checkOptions({ label: 'msg' }, given, MESSAGE_RULES);
    const locale = chosen.locale ? bundles.load('msg', chosen.locale) : current;
    return translate(i18next, listOf(keyOrKeys), params ?? {}, locale, chosen);
  };
  const changeLocale = (locale: string): Promise<void> =>
    new Promise((resolve) => {
      current = bundles.load('changeLocale', locale);
      resolve();
    });
  return Object.defineProperties(Object.assign(msg, { changeLocale }), {
    locale: { enumerable: true, get: () => current.tag },
    direction: { enumerable: true, get: () => i18next.dir(current.tag) },
  }) as Translator;
}
