import { type Behaviour, decorator, functionForm, invokerOf } from '../core/decorate/behaviour.js';
import type { Invoke } from '../core/decorate/layer.js';
import { check, FUNCTION, SCOPE } from '../core/decorate/options.js';
import { CALLED_KINDS } from '../core/decorate/site.js';
import { relaying } from '../core/call/relay.js';
import { keepState } from '../core/owners.js';
import type { State } from '../core/state.js';
import type { AnyFunction, Fn, HookDecorator, ScopeOptions } from '../core/types.js';

interface Wrapped extends State {
  readonly invoke: Invoke;
}

const DECORATE: Behaviour<ScopeOptions & { wrap: (method: Fn) => Fn }> = {
  name: 'Decorate',
  on: CALLED_KINDS,
  first: 'wrap',
  rules: { wrap: FUNCTION, scope: SCOPE },
  build(layer, { wrap }, _next, method) {
    const wrappedFor = keepState(layer, (owner): Wrapped => {
      const wrapped: Fn & Pick<State, 'cancel' | 'flush'> = wrap.call(owner, method);
      check(layer, 'the result of wrap', wrapped, FUNCTION);
      // lodash's wrappers, among others, offer these.
      const cancel = wrapped.cancel?.bind(wrapped);
      const flush = wrapped.flush && ((): void => void wrapped.flush!());
      const dispose = (_self: unknown, owned: boolean): unknown => owned && cancel?.();
      return { invoke: invokerOf(layer, wrapped), cancel, flush, drain: flush, dispose };
    });
    return relaying(layer, (self, args, run) => wrappedFor(self).invoke(self, args, run));
  },
};

/** Applies any function wrapper to a method, once for each instance. */
export function Decorate<This, A extends unknown[] = unknown[], R = unknown>(
  wrap: (this: This, method: (...args: A) => R) => AnyFunction,
  options?: ScopeOptions,
): HookDecorator<This, A, R>;
export function Decorate(...input: unknown[]): unknown {
  return decorator(DECORATE, input);
}

/** The function form of `@Decorate`: `wrap(fn)`, with the name, length and metadata of `fn`. */
export function decorate<F extends AnyFunction, Result extends AnyFunction>(
  fn: F,
  wrap: (fn: F) => Result,
): (this: ThisParameterType<Result>, ...args: Parameters<Result>) => ReturnType<Result> {
  return functionForm(DECORATE, fn, wrap);
}
