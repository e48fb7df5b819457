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

/** Whether a class's own code gives the field a value. */
export function initializesField(prototype: object, member: Member): boolean {
  const assigned = RegExp(`\\bthis\\.${pattern(member)}\\s*=[^=]`).test(sourceOf(prototype));
  return assigned || definesField(prototype, member);
}

/** Whether a class has a constructor that does not simply hand its arguments to its parent's. */
export function hasOwnConstructor(prototype: object): boolean {
  const source = sourceOf(prototype);
  const declared = /\bconstructor\s*\(/.test(outline(source));
  return declared && !/\bsuper\(\s*\.\.\./.test(codeOf(source));
}
