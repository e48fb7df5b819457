import type { Layer } from '../decorate/layer.js';
import { misuse } from '../decorate/options.js';
import { report } from '../events.js';
import type { AnyFunction } from '../types.js';
import { isThenable, noop } from '../values.js';

/** Calls a user's callback whose answer is needed now. A promise would always count as true. */
export function callSync(
  layer: Layer,
  callback: AnyFunction,
  self: unknown,
  args: unknown[],
): unknown {
  const answer: unknown = Reflect.apply(callback, self, args);
  if (!isThenable(answer)) return answer;
  answer.then(noop, (error: unknown) => reportCallback(layer, callback, self, error));
  return misuse(layer, `${nameOf(callback)} returned a promise; it must answer at once`);
}

/**
 * Like `callSync`, where a result or error is on its way to a caller and must not be lost to a faulty
 * callback. The fault is reported, and the answer is then `otherwise`.
 */
export function trySync(
  layer: Layer,
  callback: AnyFunction,
  self: unknown,
  args: unknown[],
  otherwise?: unknown,
): unknown {
  try {
    return callSync(layer, callback, self, args);
  } catch (error) {
    reportCallback(layer, callback, self, error);
    return otherwise;
  }
}

/** Like `trySync`, for a callback that may be async. Its promise never rejects. */
export function tryAsync(
  layer: Layer,
  callback: AnyFunction,
  self: unknown,
  args: unknown[],
  otherwise?: unknown,
): unknown {
  const recover = (error: unknown): unknown => {
    reportCallback(layer, callback, self, error);
    return otherwise;
  };
  try {
    const answer: unknown = Reflect.apply(callback, self, args);
    return isThenable(answer) ? Promise.resolve(answer).catch(recover) : answer;
  } catch (error) {
    return recover(error);
  }
}

function nameOf(callback: AnyFunction): string {
  return callback.name || 'a callback';
}

function reportCallback(layer: Layer, callback: AnyFunction, self: unknown, error: unknown): void {
  report(layer, self, error, 'error', `${nameOf(callback)} failed`);
}
