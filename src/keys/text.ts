import { isObject } from '../core/values.js';
import { Mark } from './marks.js';

/** A snapshot as text. `identify` spells the tokens that are compared by identity. */
export function spell(
  tokens: readonly unknown[],
  identify: (value: object | symbol) => string,
): string {
  const words = tokens.map((token) => {
    if (typeof token === 'string') return JSON.stringify(token);
    if (typeof token === 'bigint') return `${token}n`;
    if (token instanceof Mark) return `#${token.code}`;
    const registered = typeof token === 'symbol' ? Symbol.keyFor(token) : undefined;
    if (registered !== undefined) return `@${JSON.stringify(registered)}`;
    return isObject(token) || typeof token === 'symbol' ? identify(token) : String(token);
  });
  return words.join();
}
