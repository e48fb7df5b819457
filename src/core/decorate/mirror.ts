/** Copies the reflect-metadata stored on an object, or on one of its members. */
export function copyMetadata(from: object, to: object, member?: string | symbol): void {
  // Without a member, reflect-metadata's three-argument forms address the object itself.
  for (const key of Reflect.getOwnMetadataKeys(from, member!)) {
    Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, from, member!), to, member!);
  }
}

/** Gives a wrapper the name, length, own properties and metadata of the function it stands for. */
export function mirror<F extends object>(original: object, wrapper: F): F {
  for (const key of Reflect.ownKeys(original)) {
    if (key !== 'prototype') {
      Reflect.defineProperty(wrapper, key, Object.getOwnPropertyDescriptor(original, key)!);
    }
  }
  copyMetadata(original, wrapper);
  return wrapper;
}
