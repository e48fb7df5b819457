import { tagOf } from '../values.js';

function refuseChange(): never {
  throw new TypeError('This collection is read-only; change a copy of it.');
}

export function isCollection(value: object): value is Map<unknown, unknown> {
  return tagOf(value) === 'Map' || tagOf(value) === 'Set';
}

/** Like `Object.freeze`, which alone would leave a map or a set open to change. */
export function freezeOne(value: object): void {
  for (const name of isCollection(value) ? ['set', 'add', 'delete', 'clear'] : []) {
    if (name in value) Reflect.defineProperty(value, name, { value: refuseChange });
  }
  Object.freeze(value);
}
