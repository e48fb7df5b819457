import { decorator, functionForm } from '../core/decorate/behaviour.js';
import { relaying } from '../core/call/relay.js';
import type { AnyFunction, HookDecorator, Proceed } from '../core/types.js';
import { enterWith, hookBehaviour, tracking } from './hook.js';

/** A hook that decides whether, and with what, to `proceed` to a method that returns `R`. */
export type AroundHook<This, A extends unknown[], R, Result = unknown, Got = never> = (
  this: This,
  proceed: Proceed<A, R, Got>,
  ...args: A
) => Result;

const AROUND = hookBehaviour('Around', (layer, { hook }, below) => {
  const next = tracking(layer, below);
  return relaying(layer, (self, args, run) => {
    const proceed = (...passed: unknown[]): unknown => next(self, passed, run);
    return enterWith(run, hook, self, proceed, args);
  });
});

/** Calls `hook(proceed, ...args)` in the method's place, and returns what the hook returns. */
export function Around<This, A extends unknown[] = never, R = unknown, Got = never>(
  hook: AroundHook<This, A, R, unknown, Got>,
): HookDecorator<This, A, R, Got>;
export function Around(...input: unknown[]): unknown {
  return decorator(AROUND, input);
}

/** The function form of `@Around`. */
export function around<F extends AnyFunction, Result>(
  fn: F,
  hook: AroundHook<ThisParameterType<F>, Parameters<F>, ReturnType<F>, Result>,
): (this: ThisParameterType<F>, ...args: Parameters<F>) => Result {
  return functionForm(AROUND, fn, hook);
}
