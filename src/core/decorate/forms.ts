import { createLayer } from './layer.js';
import { misuse } from './options.js';
import { ALL_KINDS, isBare, isMemberCall, readSite, type Site, type SiteKind } from './site.js';

// The ways to write a decorator that does not wrap calls. Those that do go through `decorator`.

/** Decorates a site. `given` holds the user's arguments, and `place` the compiler's. */
type Apply = (site: Site, given: unknown[], place: unknown[]) => unknown;

function called(
  name: string,
  kinds: readonly SiteKind[],
  given: unknown[],
  apply: Apply,
): (...place: unknown[]) => unknown {
  return (...place) => apply(readSite(name, place, kinds), given, place);
}

/** For a decorator that works bare and called. By default, a function as its argument is a class. */
export function bareOrCalled(
  name: string,
  kinds: readonly SiteKind[],
  input: unknown[],
  apply: Apply,
  bare = isMemberCall(input) || typeof input[0] === 'function',
): unknown {
  return bare ? called(name, kinds, [], apply)(...input) : called(name, kinds, input, apply);
}

/** For a decorator with a required `argument`. Used bare, it says what is missing. */
export function needingArgument(
  name: string,
  kinds: readonly SiteKind[],
  input: unknown[],
  argument: string,
  apply: Apply,
  bare = isBare(input),
): unknown {
  if (!bare) return called(name, kinds, input, apply);
  return misuse(
    readSite(name, input, ALL_KINDS).layer,
    `it needs an argument; write @${name}(${argument})`,
  );
}

/**
 * For a decorator that takes classes, and so cannot tell when it is used bare. Its result then stands
 * in the class's place, and says what is wrong when it is constructed.
 */
export function needingParentheses(
  name: string,
  kinds: readonly SiteKind[],
  input: unknown[],
  apply: Apply,
): never {
  const advice = `it needs parentheses; write @${name}(...)`;
  if (isMemberCall(input)) misuse(readSite(name, input, ALL_KINDS).layer, advice);
  return function (...place: unknown[]): unknown {
    if (new.target) misuse(createLayer(name, input[0] as object), advice);
    return called(name, kinds, input, apply)(...place);
  } as never;
}
