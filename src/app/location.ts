/** The path and query that routes see: those in a hash like `#/users`, or else the page's own. */
export function currentPlace(): string {
  const { hash, pathname, search } = location;
  return /^#!?(\/.*)/.exec(hash)?.[1] ?? pathname + search;
}

/** Calls back whenever the location may have changed. */
export function onLocationChange(listener: () => void): void {
  addEventListener('popstate', listener);
  addEventListener('hashchange', listener);
  // `history.pushState` fires neither of those.
  const { navigation } = globalThis as { navigation?: EventTarget };
  navigation?.addEventListener('currententrychange', listener);
}

/** Goes to a path or a hash, without loading a page. */
export function changeLocation(path: string, replace: boolean): void {
  const { href } = new URL(path, location.href);
  const isHash = path.startsWith('#');
  // A hash alone would be resolved against the page's `<base>`.
  if (replace) history.replaceState(null, '', isHash ? href : path);
  else if (isHash) location.hash = path;
  else if (href !== location.href) history.pushState(null, '', path);
}
