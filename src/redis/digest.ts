import * as crypto from 'node:crypto';
import type { Layer } from '../core/decorate/layer.js';
import { misuse } from '../core/decorate/options.js';
import type { KeyOptions } from '../core/types.js';
import { inPartition } from '../keys/key.js';
import { DERIVED, INSTANCE } from '../keys/marks.js';
import { spell } from '../keys/text.js';
import { type Key, tokenize } from '../keys/tokens.js';

/** Hashing is a good part of a hit, so the hashes of some short texts, hot keys and tags, are kept. */
const recent = /* @__PURE__ */ new Map<string, string>();
const MAX_RECENT = 10_000;
const MAX_RECENT_LENGTH = 256;

/** The hash that stands for users' text in the names of keys. */
export function sha256(text: string): string {
  const isShort = text.length <= MAX_RECENT_LENGTH;
  let hash = isShort ? recent.get(text) : undefined;
  if (hash) return hash;
  // The one-shot form, of Node 20.12, is several times faster.
  hash =
    crypto.hash?.('sha256', text, 'base64url') ??
    crypto.createHash('sha256').update(text).digest('base64url');
  if (recent.size >= MAX_RECENT) recent.clear();
  if (isShort) recent.set(text, hash);
  return hash;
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

/** Refuses what is compared by identity, in the argument at `index` or below 0 in the partition. */
function refuseIdentity(layer: Layer, index: number, value: object | symbol): never {
  const part = (layer.options as KeyOptions).key ? 'the result of key' : `argument ${index}`;
  const [where, fix] = index < 0 ? ['the partition', 'return an id'] : [part, 'pass a key'];
  const what =
    typeof value === 'object' ? `an instance of ${classNameOf(value)}` : `a ${typeof value}`;
  const problem = `${where} holds ${what}, which is compared by identity and cannot cross processes`;
  return misuse(layer, `${problem}; ${fix}, or register its class with keyBy`);
}

/** A key as every process spells it, hashed so that no argument shows in Redis. */
export function digest(layer: Layer, key: Key, partition?: unknown): string {
  const parts = inPartition(partition, key);
  // The commonest key, spelt as below with less work.
  if (parts.length === 1 && typeof parts[0] === 'string') return sha256(JSON.stringify(parts[0]));
  const texts = parts.map((part, index) =>
    spell(typeof part === 'object' ? portableTokens(layer, part) : [part], (value) =>
      refuseIdentity(layer, index - (parts.length - key.length), value),
    ),
  );
  return sha256(texts.join());
}
