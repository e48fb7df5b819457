import { createInstance, type i18n, type InitOptions, type TOptions } from 'i18next';
import { interpolateParams, mapTexts, reveal } from './params.js';
import { listSources } from './yaml.js';

/** The post-processor that runs first, so that the others see the real text. */
export const REVEAL = {
  type: 'postProcessor',
  name: 'bedeck-reveal',
  process: (message: unknown): unknown => mapTexts(message, reveal),
} as const;

/** What one key holds in one bundle. It is i18next's own look-up, with two exceptions. */
function lookUp(i18next: i18n, code: string, ns: string, key: string, options: TOptions): unknown {
  const at = (suffix = ''): unknown =>
    i18next.getResource(code, ns, reveal(key) + suffix, options as object);
  const found = at();
  // Older versions find what every object inherits, such as `constructor`.
  if (found === undefined || typeof found === 'function') return undefined;
  // The singular is no stand-in for a form that has yet to be translated.
  const { count, returnObjects } = options;
  if (
    typeof count === 'number' &&
    at(i18next.services.pluralResolver.getSuffix(code, count)) === ''
  ) {
    return undefined;
  }
  return (!returnObjects && listSources.get(found as object)) || found;
}

/** An i18next instance that is ready at once, and has no resources yet. */
export function createEngine(options: InitOptions): i18n {
  const i18next = createInstance();
  const format = {
    type: 'i18nFormat',
    handleAsObject: true,
    getResource: (code: string, ns: string, key: string, given: TOptions) =>
      lookUp(i18next, code, ns, key, given),
  } as const;
  // Some versions advertise on the console. Others do not know the option.
  const quiet = { showSupportNotice: false };
  void i18next
    .use(REVEAL)
    .use(format)
    .init({
      ...options,
      ...quiet,
      // With resources given, it is ready before `init` returns.
      resources: {},
      initAsync: false,
      returnEmptyString: false,
      returnedObjectHandler: reveal,
      // That cache is keyed by the parameters' values, and never emptied.
      cacheInBuiltFormats: false,
      interpolation: { escapeValue: false },
    });
  interpolateParams(i18next);
  return i18next;
}
