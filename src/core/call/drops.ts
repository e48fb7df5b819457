import { AbortError } from '../errors/abort.js';
import type { Layer } from '../decorate/layer.js';
import { shared } from '../shared.js';
import { noop } from '../values.js';

// A drop is harmless only within the stacks whose call was dropped. Thrown on from the body of
// another method, it is that method's failure.
const drops = /* @__PURE__ */ shared('drops', () => new WeakMap<object, readonly Layer[]>());

/** The error for a call that these layers drop. */
export function dropError(layers: readonly Layer[], why: string): AbortError {
  const error = new AbortError(`${layers[0].label}: the call was ${why}.`);
  drops.set(error, layers);
  return error;
}

/** Whether an error says that a layer of this stack dropped the call. */
export function isDrop(layer: Layer, error: unknown): boolean {
  return !!drops.get(error as object)?.some(({ stack }) => stack === layer.stack);
}

/** Like `then`, but a dropped call skips `onError` and stays marked as handled. */
export function follow(
  layer: Layer,
  source: unknown,
  onValue?: (value: unknown) => unknown,
  onError?: (error: unknown) => unknown,
): Promise<unknown> {
  const derived: Promise<unknown> = Promise.resolve(source).then(onValue, (error: unknown) => {
    if (isDrop(layer, error)) derived.catch(noop);
    else if (onError) return onError(error);
    throw error;
  });
  return derived;
}
