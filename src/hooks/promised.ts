import { countParameters } from '../core/classes/source.js';
import { cancellable } from '../core/call/with-call.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import type { Decorator, Fn } from '../core/types.js';
import { isPromise } from '../core/values.js';

const PROMISED: Behaviour<object> = {
  name: 'Promised',
  rules: {},
  build(layer, _options, next, method) {
    const ownParameters = countParameters(method) - 2;
    return cancellable(
      layer,
      (self, args, run) =>
        new Promise((resolve, reject) => {
          // An argument that is left out keeps its place, or `resolve` would take it.
          const length = Math.max(args.length, ownParameters);
          const padded = Array.from({ length }, (_, at) => args[at]);
          const result = next(self, [...padded, resolve, reject], run);
          if (isPromise(result)) result.catch(reject);
        }),
    );
  },
};

/** The method gets `resolve` and `reject` after its arguments, and its caller gets the promise. */
// The first signature takes a descriptor that a `MethodDecorator` passes on. An alias for it would need an export.
export const Promised: ((
  target: object,
  member: string | symbol,
  descriptor: PropertyDescriptor,
) => void) &
  Decorator &
  (() => Decorator) = (...input: unknown[]) => decorator(PROMISED, input);

/** The function form of `@Promised`, which, unlike a decorator, can change the type. */
export function promised<This, P extends unknown[]>(
  fn: Fn<This, P>,
): P extends [...infer A, (value: infer V) => unknown, (error: never) => unknown]
  ? Fn<This, A, Promise<Awaited<V>>>
  : P extends [...infer A, (value: infer V) => unknown]
    ? Fn<This, A, Promise<Awaited<V>>>
    : never {
  return functionForm(PROMISED, fn);
}
