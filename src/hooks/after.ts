import { decorator, functionForm } from '../core/decorate/behaviour.js';
import type { AnyFunction, HookDecorator } from '../core/types.js';
import { enterWith, hookBehaviour, tracking } from './hook.js';

/** A hook that is shown a result, and the arguments that led to it. */
export type AfterHook<This, A extends unknown[], R> = (
  this: This,
  result: R,
  ...args: A
) => unknown;

const AFTER = hookBehaviour('After', (layer, { hook }, below) => {
  const next = tracking(layer, below);
  return (self, args, run) => {
    const result = next(self, args, run);
    enterWith(run, hook, self, result, args);
    return result;
  };
});

/** Calls `hook(result, ...args)` once the method has returned. Of a promise it gets the promise. */
export function After<This, A extends unknown[] = never, R = unknown>(
  hook: AfterHook<This, A, R>,
): HookDecorator<This, A, R>;
export function After(...input: unknown[]): unknown {
  return decorator(AFTER, input);
}

/** The function form of `@After`. */
export function after<F extends AnyFunction>(
  fn: F,
  hook: AfterHook<ThisParameterType<F>, Parameters<F>, ReturnType<F>>,
): F {
  return functionForm(AFTER, fn, hook);
}
