import {
  isAlias,
  isMap,
  isScalar,
  LineCounter,
  type ParsedNode,
  parseDocument,
  type Scalar,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { tagOf } from '../core/values.js';
import { MAX_DEPTH, MAX_VALUES, type Messages, TOO_DEEP, TOO_MANY } from './messages.js';

/** The source of each list in brackets: `[Draft]` is a message to whoever does not ask for a list. */
export const listSources: WeakMap<object, string> = /* @__PURE__ */ new WeakMap();

/** Turns a document's nodes into messages. yaml's own conversion is quadratic in keys and aliases. */
class Converter {
  /** The anchors that look like the first word of a message, until an alias uses them. */
  readonly unusedAnchors = new Map<string, ParsedNode>();
  private readonly anchors = new Map<string, unknown>();
  private mergedKeys = 0;

  constructor(
    private readonly text: string,
    private readonly lines: LineCounter,
  ) {}

  lineOf(node: ParsedNode): number {
    return this.lines.linePos(node.range[0]).line;
  }

  convert(node: ParsedNode | null, depth: number): unknown {
    if (!node) return '';
    if (isAlias(node)) {
      if (!this.anchors.has(node.source)) {
        this.fail(
          node,
          `*${node.source} has no anchor; put quotes around a message that starts with "*"`,
        );
      }
      this.unusedAnchors.delete(node.source);
      return this.anchors.get(node.source);
    }
    const value = isScalar(node) ? this.scalar(node) : this.collection(node, depth);
    if (node.anchor) {
      this.anchors.set(node.anchor, value);
      if (isScalar(node) && node.type === 'PLAIN') this.unusedAnchors.set(node.anchor, node);
    }
    return value;
  }

  private scalar({ source, type, tag }: Scalar.Parsed): string {
    if (type !== 'PLAIN') return source;
    // To YAML, the first word of `!Hola amigo` is a tag.
    if (tag && /^!./.test(tag)) return `${tag} ${source}`.trimEnd();
    return !tag && (source === '~' || source === 'null') ? '' : source;
  }

  private collection(node: YAMLMap.Parsed | YAMLSeq.Parsed, depth: number): unknown {
    if (depth > MAX_DEPTH) throw new Error(TOO_DEEP);
    const source = node.flow ? this.text.slice(node.range[0], node.range[1]) : undefined;
    if (isMap(node)) {
      // `{name}` has a key and no colon.
      const isText = source && node.items.length && node.items.every(({ value }) => !value);
      return isText ? source : this.map(node, depth);
    }
    const list = node.items.map((item) => this.convert(item, depth + 1));
    if (source) listSources.set(list, source);
    return list;
  }

  private map({ items }: YAMLMap.Parsed, depth: number): Messages {
    const messages = Object.create(null) as Messages;
    const written = new Set<string>();
    for (const pair of items) {
      const { source: key, type } = pair.key as Scalar.Parsed;
      const value = this.convert(pair.value, depth + 1);
      if (key === '<<' && type === 'PLAIN') {
        for (const each of [value].flat()) this.merge(messages, each, pair.key);
        continue;
      }
      if (written.has(key)) this.fail(pair.key, `keys must be unique, and "${key}" is there twice`);
      if (pair.key.anchor) this.anchors.set(pair.key.anchor, key);
      written.add(key);
      messages[key] = value;
    }
    return messages;
  }

  private merge(messages: Messages, merged: unknown, at: ParsedNode): void {
    if (tagOf(merged) !== 'Object') this.fail(at, '"<<" must be given groups of keys');
    for (const [key, value] of Object.entries(merged as Messages)) {
      if (++this.mergedKeys > MAX_VALUES) throw new Error(TOO_MANY);
      messages[key] ??= value;
    }
  }

  private fail(node: ParsedNode, problem: string): never {
    throw new Error(`line ${this.lineOf(node)}: ${problem}`);
  }
}

/** Reads YAML in which every value is text, so that `no`, `1.10` and `007` stay as written. */
export function parseYaml(text: string, file: string): unknown {
  const lineCounter = new LineCounter();
  const { contents, errors } = parseDocument(text, {
    schema: 'failsafe',
    stringKeys: true,
    uniqueKeys: false,
    lineCounter,
  });
  const [cause] = errors;
  if (cause?.code === 'NON_STRING_KEY') {
    throw new Error(`put quotes around a message that starts with "{{". ${cause.message}`, {
      cause,
    });
  }
  if (cause) throw cause;

  const converter = new Converter(text, lineCounter);
  const messages = converter.convert(contents, 1) || {};
  const [unused] = converter.unusedAnchors.values();
  if (unused) {
    console.warn(
      `${file}, line ${converter.lineOf(unused)}: "&${unused.anchor}" is an anchor that nothing uses. ` +
        'Remove it, or put quotes around the message if it is part of it.',
    );
  }
  return messages;
}
