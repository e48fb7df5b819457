import { classOf } from '../decorate/layer.js';
import type { Member } from '../types.js';

// What compilers do with a field is not visible at run time, except in the class's source text.

const COMMENT = /\/\/.*|\/\*[^]*?\*\//;
const STRING = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[^]|[^`\\])*`/;
const PATTERN = /(?:[(,=:!&|?]|return)\s*\/(?![/*])(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\//;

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
  // For older targets the definition is a call: `Object.defineProperty`, or a helper like it.
  const lowered = `\\(this,\\s*["']${name}["']\\s*[,)]`;
  return (
    RegExp(lowered).test(source) || RegExp(`[;}\\n]\\s*${name}\\s*[;=\\n]`).test(outline(source))
  );
}

/** The code of a class's constructor. For an old target, the class is nothing else. */
function constructorCode(source: string): string {
  const code = codeOf(source);
  if (!source.startsWith('class')) return code;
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

/** Whether a class's constructor may assign the field, as it does for a compiled initializer. */
export function constructorAssigns(prototype: object, member: Member): boolean {
  const assignment = `(\\.${pattern(member)}|this\\d*\\[[^\\]]*\\])\\s*[?|]*=[^=]`;
  const unreadable = '\\[(native code|bytecode)\\]';
  return RegExp(`${assignment}|${unreadable}`).test(constructorCode(sourceOf(prototype)));
}

/** Whether a class gives the field a value as it constructs an instance. */
export function initializesField(prototype: object, member: Member): boolean {
  return constructorAssigns(prototype, member) || definesField(prototype, member);
}

/** Whether a class has a constructor that does not simply hand its arguments to its parent's. */
export function hasOwnConstructor(prototype: object): boolean {
  const source = sourceOf(prototype);
  const declared = /\bconstructor\s*\(/.test(outline(source));
  return declared && !/\bsuper\(\s*\.\.\./.test(codeOf(source));
}
