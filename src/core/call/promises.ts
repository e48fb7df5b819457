import { isDrop } from './drops.js';
import type { Invoke, Layer } from '../decorate/layer.js';
import { isObservable } from '../values.js';

const refusals = /* @__PURE__ */ new WeakSet<object>();

/** Whether an error came from the method, and is neither a drop nor the refusal of an Observable. */
export function isFailure(layer: Layer, error: unknown): boolean {
  return !isDrop(layer, error) && !refusals.has(error as object);
}

/** Turns a synchronous throw into a rejection. */
export function rejectOnThrow(invoke: Invoke): Invoke {
  return (self, args, run) => {
    try {
      return invoke(self, args, run);
    } catch (error) {
      return Promise.reject(error);
    }
  };
}

/** Refuses an Observable result: its work starts on subscription, out of the decorator's sight. */
export function refuseObservables(layer: Layer, next: Invoke): Invoke {
  return (self, args, run) => {
    const result = next(self, args, run);
    if (isObservable(result)) {
      const advice = 'it cannot await an Observable; use firstValueFrom, or bedeck/rxjs';
      const error = new TypeError(`${layer.label}: ${advice}.`);
      refusals.add(error);
      throw error;
    }
    return result;
  };
}
