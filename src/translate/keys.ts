import { hideText } from './params.js';

const MAX_WARNINGS = 100;
/** A key that is its own message may nest another, or give a format its options. */
const SYNTAX_WITH_COLON = /\$t\(|\{\{[^{}:]*:/;

/** Tells the namespace in `errors:missing` from the colon in `Action:`, which i18next does not. */
export class KeyReader {
  private readonly warned = new Set<string>();

  constructor(private readonly namespaces: readonly string[]) {}

  /** The key to give i18next, in which it sees a separator only after a namespace. */
  read(key: string, separator: string | false, exists: (key: string) => boolean): string {
    if (!separator || !key.includes(separator) || SYNTAX_WITH_COLON.test(key)) return key;
    const [prefix, ...parts] = key.split(separator);
    const rest = parts.join(hideText(separator));
    const whole = prefix + hideText(separator) + rest;
    if (rest && this.namespaces.includes(prefix)) return prefix + separator + rest;
    const looksNamespaced = /^\S+$/.test(prefix) && /^\p{L}[\p{L}\d_.-]*$/u.test(rest);
    if (!looksNamespaced || exists(whole)) return whole;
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
