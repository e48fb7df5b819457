import 'reflect-metadata';

/**
 * A value that every copy of bedeck in the program sees, such as the ESM and the CommonJS build.
 * What is kept here must be read by shape: `instanceof` and `#private` do not cross copies.
 */
export function shared<T>(name: string, create: () => T): T {
  return ((globalThis as Record<symbol, unknown>)[Symbol.for(`bedeck.${name}`)] ??= create()) as T;
}
