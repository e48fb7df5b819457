import { classOf } from '../decorate/layer.js';
import type { Fn, Member } from '../types.js';
import { chainOf } from '../values.js';

// What compilers do with a field is not visible at run time, except in the class's source text.

const COMMENT = /\/\/.*|\/\*[^]*?\*\//;
const STRING = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[^]|[^`\\])*`/;
const PATTERN = /(?:[([,=>:!&|?]|return)\s*\/(?![/*])(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\//;

/** Source text without its comments, and with `0` for each string and regular expression. */
function codeOf(source: string): string {
  const skipped = RegExp(`(${COMMENT.source})|(${STRING.source})|${PATTERN.source}`, 'g');
  return source.replace(skipped, (text, comment, string) =>
    comment ? '' : string ? '0' : `${text[0]}0`,
  );
}

function sourceOf(prototype: object): string {
  return Function.prototype.toString.call(classOf(prototype));
}

/** The members of a native class, without their bodies, parameters, strings and comments. */
function outline(source: string): string {
  if (!source.startsWith('class')) return '';
  let depth = 0;
  let text = '';
  for (const char of codeOf(source)) {
    if ('})]'.includes(char)) depth--;
    if (depth === 1) text += char;
    if ('{(['.includes(char)) depth++;
  }
  return `;${text};`;
}

function pattern(member: Member): string {
  return String(member).replace(/\W/g, '\\$&');
}

/** Whether a class defines the field on each instance, which hides an accessor on its prototype. */
export function definesField(prototype: object, member: Member): boolean {
  const source = sourceOf(prototype);
  const name = pattern(member);
  // For older targets the definition is a call: `Object.defineProperty`, or a helper like it,
  // which a minifier may have inlined.
  const lowered = `\\(this,\\s*["']${name}["']\\s*[,)]|["']${name}["']\\)\\s*in this`;
  return (
    RegExp(lowered).test(source) || RegExp(`[;}\\n]\\s*${name}\\s*[;=\\n]`).test(outline(source))
  );
}

/** The code of a class's constructor. For an old target, the class is nothing else. */
function constructorCode(source: string): string {
  const code = codeOf(source);
  if (!source.startsWith('class')) return code.replace('function', '');
  let depth = 0;
  let start: number | undefined;
  for (const { 0: token, index } of code.matchAll(/[{}()]|(?<![.\w$])constructor(?=\s*\()/g)) {
    if ('{('.includes(token)) depth++;
    else if ('})'.includes(token)) depth--;
    else if (depth === 1) start = index;
    if (start !== undefined && depth === 1 && token === '}') return code.slice(start, index);
  }
  return '';
}

/** Code without the functions in it, which run at some other time. */
function withoutFunctions(code: string): string {
  const innermost = /((?:=>|\bfunction\b[^{}]*\))\s*)?\{([^{}]*)\}/g;
  const flatter = code.replace(innermost, (_, head, body) => (head ? '0' : `;${body};`));
  return flatter === code ? code.replace(/=>[\s(]*[\w$.]+\s*=/g, '') : withoutFunctions(flatter);
}

/** What a class's constructor may assign to the field, as it does for a compiled initializer. */
export function assignmentsOf(prototype: object, member: Member): string[] {
  const assignment = `(?:\\.${pattern(member)}|this\\d*\\[[^\\]]*\\])\\s*[?|]*=[^=][^;]*`;
  const unreadable = '\\[(?:native code|bytecode)\\]';
  const code = withoutFunctions(constructorCode(sourceOf(prototype)));
  return code.match(RegExp(`${assignment}|${unreadable}`, 'g')) ?? [];
}

const LITERAL = /\s*(?:[\d.]+|true|false|![01]|"[^"]*"|'[^']*')\s*[;,)}\n]/;

/** A write under a computed name, or a call that is given `this`. */
const UNNAMED_WRITE = /\]\s*=|\(this\s*[,)]/;

/** False only if a class and its ancestors plainly give the field nothing, or nothing but literals. */
export function mayHoldFunction(prototype: object, member: Member, initializer: unknown): boolean {
  const literal = LITERAL.source;
  if (initializer) return !RegExp(`^[^{]*{\\s*return${literal}[\\s}]*$`).test(String(initializer));
  if (typeof member !== 'string' || /\W/.test(member)) return true;
  const sources = chainOf(prototype).slice(0, -1).map(sourceOf);
  if (!sources.every((source) => source.startsWith('class'))) return true;
  const code = sources.join();
  const mention = `\\b${member}\\b`;
  if (!RegExp(mention).test(code)) return UNNAMED_WRITE.test(code);
  // As an assignment or a definition, or for an older target as a helper's argument or a descriptor.
  const given = `(?:\\s*=|["'],|["'][^;}]*?\\bvalue:)`;
  return RegExp(`${mention}(?!${given}${literal})`).test(code);
}

/** Whether a class has a constructor that does not simply hand its arguments to its parent's. */
export function hasOwnConstructor(prototype: object): boolean {
  const source = sourceOf(prototype);
  const declared = /\bconstructor\s*\(/.test(outline(source));
  return declared && !/\bsuper\(\s*\.\.\./.test(codeOf(source));
}

/** Like `fn.length`, which stops at the first default value, but up to the last required parameter. */
export function countParameters(fn: Fn): number {
  const code = codeOf(Function.prototype.toString.call(fn));
  let depth = 0;
  let list = '';
  for (const char of /^[^(={]*(\([^]*)/.exec(code)?.[1] ?? '') {
    if ('})]'.includes(char) && --depth === 0) break;
    if (depth === 1) list += char;
    if ('{(['.includes(char)) depth++;
  }
  const isRequired = list.split(',').map((each) => /\S/.test(each) && !/=|\.\.\./.test(each));
  return Math.max(fn.length, isRequired.lastIndexOf(true) + 1);
}
