// Contenders that need more than a line. Each loads its package, and gives a function that makes
// the decorators for one method.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** A contender from a package and the decorators to take from it. */
export const using = (name, decorators) => async () => {
  // The ESM build of utils-decorators does not load in Node.
  const exports = name === 'utils-decorators' ? require(name) : await import(name);
  return () => decorators(exports);
};

/** The same for a package that offers no decorator, from what wraps a method with it. */
export const wrapping = (name, wrap) =>
  using(name, (exports) => [
    (_target, _member, descriptor) => void (descriptor.value = wrap(exports, descriptor.value)),
  ]);

export const lruWithJson = (max) =>
  wrapping('lru-cache', ({ LRUCache }, method) => {
    const cache = new LRUCache({ max });
    return function (...args) {
      const key = JSON.stringify(args.length === 1 ? args[0] : args);
      let value = cache.get(key);
      if (value === undefined) cache.set(key, (value = method.apply(this, args)));
      return value;
    };
  });

export const lruFetch = (options) =>
  wrapping('lru-cache', ({ LRUCache }, method) => {
    const cache = new LRUCache({ ...options, fetchMethod: (id) => method(id) });
    return (id) => cache.fetch(id);
  });

export const dedupe = (options) =>
  wrapping('async-cache-dedupe', ({ createCache }, method) => {
    const cache = createCache(options).define('run', method);
    return (id) => cache.run(id);
  });

export const cockatiel = (policies) =>
  wrapping('cockatiel', (c, method) => {
    const policy = c.wrap(...policies(c));
    return (a, b) => policy.execute(() => method(a, b));
  });
