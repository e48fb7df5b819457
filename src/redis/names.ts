import * as crypto from 'node:crypto';
import type { Layer } from '../core/decorate/layer.js';
import { misuse } from '../core/decorate/options.js';
import type { KeyOptions } from '../core/types.js';
import { spell } from '../keys/text.js';
import { DERIVED, INSTANCE } from '../keys/marks.js';
import { tokenize } from '../keys/tokens.js';

function sha256(text: string): string {
  // The one-shot form, of Node 20.12, is several times faster.
  return (
    crypto.hash?.('sha256', text, 'base64url') ??
    crypto.createHash('sha256').update(text).digest('base64url')
  );
}

function classNameOf(prototype: unknown): string {
  return (prototype as object).constructor?.name || '(anonymous)';
}

/** The tokens of one argument, without the prototypes, which no other process has. */
function portableTokens(layer: Layer, part: unknown): unknown[] {
  return tokenize(layer, [part]).flatMap((token, index, tokens) => {
    if (token === INSTANCE || tokens[index - 1] === INSTANCE) return [];
    return [tokens[index - 1] === DERIVED ? classNameOf(token) : token];
  });
}

/** A key as every process spells it, hashed so that no argument shows in Redis. */
export function digest(layer: Layer, parts: readonly unknown[]): string {
  if (parts.length === 1 && typeof parts[0] === 'string') return sha256(JSON.stringify(parts[0]));
  const texts = parts.map((part, index) => {
    const refuse = (value: object | symbol): never => {
      const where = (layer.options as KeyOptions).key ? 'the result of key' : `argument ${index}`;
      const what =
        typeof value === 'object' ? `an instance of ${classNameOf(value)}` : `a ${typeof value}`;
      const problem = `${where} holds ${what}, which is compared by identity and cannot cross processes`;
      return misuse(layer, `${problem}; pass a key, or register its class with keyBy`);
    };
    return spell(typeof part === 'object' ? portableTokens(layer, part) : [part], refuse);
  });
  return sha256(texts.join());
}

/** The names of a store's keys. What is in braces picks the node in a cluster. */
export class Names {
  constructor(private readonly prefix: string) {}

  get channel(): string {
    return `${this.prefix}events`;
  }

  /** The start of the names of one namespace's keys. A hash in braces completes it. */
  family(kind: 'cache' | 'lock' | 'rate', namespace: string): string {
    // Escaped, so that a namespace can neither pass for another nor bring braces of its own.
    const escaped = namespace.replace(/[^\w.-]/g, (char) => `%${char.charCodeAt(0).toString(16)};`);
    return `${this.prefix}${kind}:${escaped}:`;
  }

  index(tag: string): string {
    return `${this.prefix}tag:{${sha256(JSON.stringify(tag))}}`;
  }
}

/** The key that holds the lease, or leases, on another. It is on the same node. */
export function leaseKey(key: string): string {
  return `${key}:lease`;
}
