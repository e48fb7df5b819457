import { createLayer } from './layer.js';
import { misuse } from './options.js';
import {
  ALL_KINDS,
  isBare,
  isMemberCall,
  isStandardCall,
  readSite,
  type Site,
  type SiteKind,
} from './site.js';
import { type Context, decorateStandard } from './standard.js';

// The ways to write a decorator. Those that wrap calls go through `decorator`.

/** Decorates a site. `given` holds the user's arguments, and `place` a legacy compiler's. */
type Apply = (site: Site, given: unknown[], place: unknown[]) => unknown;

/** The decorator, legacy and standard, that results from the user's arguments in `given`. */
export function called(
  name: string,
  kinds: readonly SiteKind[],
  given: unknown[],
  apply: Apply,
): (...place: unknown[]) => unknown {
  const decorate = (site: Site, place: unknown[]): unknown => apply(site, given, place);
  return (...place) =>
    isStandardCall(place)
      ? decorateStandard(name, place as [unknown, Context], kinds, decorate)
      : decorate(readSite(name, place, kinds), place);
}

function refuseBare(name: string, place: unknown[], advice: string): unknown {
  return called(name, ALL_KINDS, [], ({ layer }) => misuse(layer, advice))(...place);
}

/** For a decorator that works bare and called. By default, a function as its argument is a class. */
export function bareOrCalled(
  name: string,
  kinds: readonly SiteKind[],
  input: unknown[],
  apply: Apply,
  bare = isMemberCall(input) || typeof input[0] === 'function',
): never {
  const decorate = called(name, kinds, bare ? [] : input, apply);
  // `never` fits whichever overload the public function declares.
  return (bare ? decorate(...input) : decorate) as never;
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
  return bare
    ? refuseBare(name, input, `it needs an argument; write @${name}(${argument})`)
    : called(name, kinds, input, apply);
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
  if (isMemberCall(input)) refuseBare(name, input, advice);
  return function (...place: unknown[]): unknown {
    if (new.target) misuse(createLayer(name, input[0] as object), advice);
    return called(name, kinds, input, apply)(...place);
  } as never;
}
