import type { i18n, TOptions } from 'i18next';
import { listOf } from './lists.js';
import { hideText } from './params.js';

const MAX_WARNINGS = 100;
/** A key that is its own message may nest another, or give a format its options. */
const SYNTAX_WITH_COLON = /\$t\(|\{\{[^{}:]*:/;

/** Tells the namespace in `errors:missing` from the colon in `Action:`, which i18next does not. */
class KeyReader {
  private readonly warned = new Set<string>();

  constructor(
    private readonly i18next: i18n,
    private readonly namespaces: readonly string[],
  ) {}

  /** The key to give i18next, in which it sees a separator only after a namespace. */
  read(key: string, options: TOptions): string {
    const separator = options.nsSeparator ?? this.i18next.options.nsSeparator;
    if (!separator || !key.includes(separator) || SYNTAX_WITH_COLON.test(key)) return key;
    const [prefix, ...parts] = key.split(separator);
    const rest = parts.join(hideText(separator));
    const whole = prefix + hideText(separator) + rest;
    if (rest && this.namespaces.includes(prefix)) return prefix + separator + rest;
    const looksNamespaced = /^\S+$/.test(prefix) && /^\p{L}[\p{L}\d_.-]*$/u.test(rest);
    if (!looksNamespaced || this.i18next.exists(whole, options)) return whole;
    this.warn(prefix, key);
    return key;
  }

  private warn(namespace: string, key: string): void {
    if (this.warned.has(namespace) || this.warned.size >= MAX_WARNINGS) return;
    this.warned.add(namespace);
    console.warn(
      `msg: "${key}" names the namespace "${namespace}", but there is only ` +
        `${this.namespaces.join(', ')}. Correct the key, or give createTranslator that namespace.`,
    );
  }
}

/** Where i18next takes every key: those of a call, of a `$t()`, and of a group that it returns. */
interface KeyTranslator {
  translate(keys: string | string[], options: TOptions, ...rest: unknown[]): unknown;
}

/** Makes i18next see a namespace only in a key that names one. */
export function readKeys(i18next: i18n, namespaces: readonly string[]): void {
  const reader = new KeyReader(i18next, namespaces);
  const { translator } = i18next as i18n & { translator: KeyTranslator };
  const translate = translator.translate.bind(translator);
  translator.translate = (keys, options, ...rest) =>
    translate(
      listOf(keys).map((key) => reader.read(key, options)),
      options,
      ...rest,
    );
}
