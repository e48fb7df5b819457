import type { Invoke, Layer } from '../decorate/layer.js';
import { keepState } from '../owners.js';
import type { Call } from './call.js';
import { PendingCalls } from './pending-calls.js';

/**
 * Gives each caller the promise of a `Call`, which `cancel()`, `dispose` and the layers above can give
 * up on. `start` sees to it that the call settles; if it throws, the call rejects.
 */
export function withCall<S extends PendingCalls = PendingCalls>(
  layer: Layer,
  start: (call: Call, args: unknown[], state: S) => void,
  createState: (self: unknown) => S = () => new PendingCalls(layer) as S,
): Invoke {
  const stateOf = keepState(layer, createState);
  layer.returnsPromises = true;
  return (self, args, parent) => {
    const state = stateOf(self);
    const call = state.open(self, parent);
    const { promise } = call;
    try {
      if (call.open) start(call, args, state);
    } catch (error) {
      call.reject(error);
    }
    return promise;
  };
}

/** Makes each call of `work` one that can be given up on. */
export function cancellable(layer: Layer, work: Invoke): Invoke {
  return withCall(layer, (call, args) => call.execute(work, args));
}
