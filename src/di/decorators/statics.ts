import type { Class } from '../../core/types.js';

/**
 * Makes what a class lacks as a static come from an instance. An instance's fields are not known
 * before it is built, so a proxy goes between the class and its parent.
 */
export function forwardToInstance(Class: Class, instanceOf: () => object | undefined): void {
  const parent = Object.getPrototypeOf(Class) as object;
  // `then` is how `await` inspects a value, which must not build anything.
  const instanceFor = (key: string | symbol): object | undefined =>
    key in parent ||
    key === 'prototype' ||
    ((typeof key === 'symbol' || key === 'then') && !(key in Class.prototype))
      ? undefined
      : instanceOf();
  const forwarder = new Proxy(parent, {
    get(target, key, receiver) {
      const instance = instanceFor(key);
      if (!instance) return Reflect.get(target, key, receiver);
      const value: unknown = Reflect.get(instance, key);
      const isMethod = typeof value === 'function' && !Object.hasOwn(instance, key);
      return isMethod ? value.bind(instance) : value;
    },
    set(target, key, value, receiver) {
      const instance = instanceFor(key);
      return instance && key in instance
        ? Reflect.set(instance, key, value)
        : Reflect.set(target, key, value, receiver);
    },
    // The proxy stands before its target, whose own metadata is then still inherited.
    getPrototypeOf: (target) => target,
  });
  Object.setPrototypeOf(Class, forwarder);
}
