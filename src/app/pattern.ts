type Params = Record<string, string>;

const PARAMETER = /^:[\p{L}\p{N}_$-]+\??$/u;
/** What other routers give a meaning, and what a decoded path does not hold. */
const FOREIGN_SYNTAX = /[*?#{}]|(^|[-.@]):|%[\da-f]{2}/i;

function segmentsOf(path: string): string[] {
  return path.split('/').filter(Boolean);
}

/** The first segment of a pattern that looks like syntax but is none. */
export function unsupportedPart(pattern: string): string | undefined {
  return segmentsOf(pattern.replace(/\/\*\/?$/, '')).find(
    (segment) => !PARAMETER.test(segment) && FOREIGN_SYNTAX.test(segment),
  );
}

function matchSegments([wanted, ...pattern]: string[], path: string[]): Params | undefined {
  if (wanted === undefined) return path.length ? undefined : {};
  if (wanted === '*' && !pattern.length) return { '*': path.join('/') };
  const [found, ...rest] = path;
  if (!wanted.startsWith(':')) return wanted === found ? matchSegments(pattern, rest) : undefined;

  const params = path.length ? matchSegments(pattern, rest) : undefined;
  if (params) return { [wanted.replace(/^:|\?$/g, '')]: found, ...params };
  return wanted.endsWith('?') ? matchSegments(pattern, path) : undefined;
}

/** The decoded `:params` of a place, if it fits the pattern. */
export function match(pattern: string, place: string): Params | undefined {
  try {
    const path = segmentsOf(place.replace(/[?#].*/s, '')).map(decodeURIComponent);
    return matchSegments(segmentsOf(pattern), path);
  } catch {
    // A malformed escape names no place.
    return undefined;
  }
}
