import { report } from '../events.js';
import type { Layer } from '../decorate/layer.js';
import { misuse } from '../decorate/options.js';
import type { AnyFunction } from '../types.js';
import { isThenable, noop } from '../values.js';

/** Calls a user's callback whose answer is needed now. A promise would always count as true. */
export function ask(layer: Layer, callback: AnyFunction, self: unknown, args: unknown[]): unknown {
  const answer: unknown = Reflect.apply(callback, self, args);
  if (!isThenable(answer)) return answer;
  answer.then(noop, (error: unknown) => report(layer, self, error));
  return misuse(
    layer,
    `${callback.name || 'a callback'} returned a promise; it must answer at once`,
  );
}

/**
 * Like `ask`, where a result or error is on its way to a caller and must not be lost to a faulty
 * callback. The fault is reported, and the answer is then `otherwise`.
 */
export function consult(
  layer: Layer,
  callback: AnyFunction,
  self: unknown,
  args: unknown[],
  otherwise?: unknown,
): unknown {
  try {
    return ask(layer, callback, self, args);
  } catch (error) {
    report(layer, self, error);
    return otherwise;
  }
}
