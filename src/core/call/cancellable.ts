import { PendingCalls } from './pending-calls.js';
import type { Invoke, Layer } from '../decorate/layer.js';
import { keepState } from '../states.js';

/** Makes each call of `work` a promise that `cancel()`, `dispose` and layers above can give up on. */
export function cancellable(layer: Layer, work: Invoke): Invoke {
  const activityOf = keepState(layer, () => new PendingCalls(layer));
  return (self, args, parent) => {
    const call = activityOf(self).open(self, parent);
    call.perform(work, self, args);
    return call.promise;
  };
}
