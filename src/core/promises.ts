import type { Invoke, Layer } from './layer.js';
import { misuse } from './options.js';
import { isObservable } from './values.js';

/** Turns a synchronous throw into a rejection. */
export function rejecting(invoke: Invoke): Invoke {
  return (self, args, run) => {
    try {
      return invoke(self, args, run);
    } catch (error) {
      return Promise.reject(error);
    }
  };
}

/** Refuses an Observable result: its work starts on subscription, out of the decorator's sight. */
export function awaitable(layer: Layer, next: Invoke): Invoke {
  return (self, args, run) => {
    const result = next(self, args, run);
    if (isObservable(result)) {
      misuse(layer, 'it cannot await an Observable; use firstValueFrom, or bedeck/rxjs');
    }
    return result;
  };
}
