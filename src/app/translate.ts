import { needingArgument } from '../core/decorate/forms.js';
import { record } from '../core/decorate/layer.js';
import { check, misuse, TEXT } from '../core/decorate/options.js';
import { isObject } from '../core/values.js';
import { offer } from './instances.js';

function normalize(locale: string): string {
  return locale.replaceAll('_', '-').toLowerCase();
}

/** Puts `translations[locale]` on `this.i18n`. `de_DE` and `de-DE` are the same locale. */
export function Translate(translations: object, locale?: string): ClassDecorator;
export function Translate(...input: unknown[]): unknown {
  const [translations, locale = 'en_GB'] = input as [Record<string, unknown>, string?];
  return needingArgument('Translate', ['class'], input, 'translations', ({ layer }) => {
    check(layer, 'translations', translations, ['an object by locale', isObject]);
    check(layer, 'locale', locale, TEXT);
    const known = Object.keys(translations);
    const found = known.includes(locale)
      ? locale
      : known.find((each) => normalize(each) === normalize(locale));
    if (found === undefined) {
      misuse(
        layer,
        `it has no locale "${locale}"; there are ${known.join(', ') || 'none'}`,
        RangeError,
      );
    }
    layer.options = { locale: found };
    record(layer, layer.target);
    offer(layer, 'i18n', () => translations[found]);
  });
}
