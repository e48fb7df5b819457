import { check, misuse, TEXT } from '../core/decorate/options.js';

const listeners = new Set<() => void>();

/** The path and query that routes see: those in a hash like `#/users`, or else the page's own. */
export function currentPlace(): string {
  const { hash, pathname, search } = location;
  return /^#!?(\/.*)/.exec(hash)?.[1] ?? pathname + search;
}

/** Calls back whenever the location may have changed. */
export function onLocationChange(listener: () => void): void {
  listeners.add(listener);
  addEventListener('popstate', listener);
  addEventListener('hashchange', listener);
  // `history.pushState` fires neither of those.
  const { navigation } = globalThis as { navigation?: EventTarget };
  navigation?.addEventListener('currententrychange', listener);
}

/** Goes to `/path` by history, or to `#/path` by hash, and runs the routes that match. */
export function navigate(path: string): void {
  const site = { label: 'navigate' };
  check(site, 'the path', path, TEXT);
  if (typeof location === 'undefined') misuse(site, 'it needs a browser');
  if (path.startsWith('#')) location.hash = path;
  else if (new URL(path, location.href).href !== location.href) history.pushState(null, '', path);
  for (const listener of listeners) listener();
}

function segmentsOf(path: string): string[] {
  return path.split('/').filter(Boolean);
}

/** The decoded `:params` of a place, if it fits the pattern. */
export function match(pattern: string, place: string): Record<string, string> | undefined {
  const wanted = segmentsOf(pattern);
  const params: [string, string][] = [];
  try {
    const found = segmentsOf(place.replace(/[?#].*/s, '')).map(decodeURIComponent);
    const fits = (segment: string, at: number): unknown =>
      segment.startsWith(':') ? params.push([segment.slice(1), found[at]]) : segment === found[at];
    return found.length === wanted.length && wanted.every(fits)
      ? Object.fromEntries(params)
      : undefined;
  } catch {
    // A malformed escape names no place.
    return undefined;
  }
}
