import { isSignal } from '../core/call/cancellations.js';
import { isThenable } from '../core/values.js';
import { type Subject, warn } from '../core/warnings.js';

const ids = /* @__PURE__ */ new WeakMap<object, number>();
let lastId = 0;

/** A number that stands for an object, function or unregistered symbol while it lives. */
export function idOf(value: object | symbol): number {
  let id = ids.get(value as object);
  if (!id) ids.set(value as object, (id = ++lastId));
  return id;
}

function hasData(value: object): boolean {
  for (const name in value) {
    const field = Object.getOwnPropertyDescriptor(value, name);
    if (field && typeof field.value !== 'function') return true;
  }
  return false;
}

/** Warns where comparing an object by identity is unlikely to be what was meant. */
export function checkIdentity(subject: Subject, value: object): void {
  if (isSignal(value)) {
    const problem = 'an AbortSignal is part of its key, so calls are kept apart or abort together';
    return warn(subject, 'signal', `${problem}; put @Abortable above it`);
  }
  if (isThenable(value) || !hasData(value)) return;
  const prototype = Object.getPrototypeOf(value) as object;
  const name = prototype.constructor?.name || '(anonymous)';
  warn(
    subject,
    // Objects that inherit from one another have a prototype each, and one class.
    prototype.constructor ?? name,
    `an instance of ${name} is compared by identity, which misses an equal one and does not see a ` +
      `change; pass \`key\`, or call keyBy(${name}, toKey), with (x) => x if identity is meant`,
  );
}
