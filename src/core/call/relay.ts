import { rootContext } from './context.js';
import { follow } from './drops.js';
import { hasStateBeneath, type Invoke, type Layer } from '../decorate/layer.js';
import { isPromise } from '../values.js';

/**
 * For a layer whose promise is made by the user's code: keeps a call that was dropped beneath it
 * marked as handled.
 */
export function relaying(layer: Layer, invoke: Invoke): Invoke {
  if (!hasStateBeneath(layer)) return invoke;
  // Callers who would have got one promise still get one.
  const relayed = new WeakMap<object, unknown>();
  return (self, args, run) => {
    const result = invoke(self, args, run);
    if (!isPromise(result)) return result;
    if (!relayed.has(result)) {
      // It lives as long as a kept result, so it must not hold the caller's context.
      relayed.set(
        result,
        rootContext.runInAsyncScope(() => follow(layer, result)),
      );
    }
    return relayed.get(result);
  };
}
