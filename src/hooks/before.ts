import { decorator, functionForm } from '../core/decorate/behaviour.js';
import { report } from '../core/events.js';
import { invokeOf } from '../core/call/frame.js';
import { misuse } from '../core/decorate/options.js';
import type { AnyFunction, Fn, HookDecorator, Without } from '../core/types.js';
import { isPromise, isThenable } from '../core/values.js';
import { hookBehaviour } from './hook.js';

const BEFORE = hookBehaviour('Before', (layer, { hook }, next) => {
  const callHook = invokeOf(hook);
  return (self, args, run) => {
    const verdict = callHook(self, args, run);
    if (isThenable(verdict)) {
      if (isPromise(verdict)) verdict.catch((error: unknown) => report(layer, self, error));
      misuse(layer, 'its hook returned a promise; use @BeforeAsync');
    }
    return next(self, args, run);
  };
});

/** What a hook may return: anything but a promise, which nothing would wait for. */
type Verdict<H, Probe> = H & Without<H, Probe, 'then', { catch: ['no promise: use @BeforeAsync'] }>;

/** Calls `hook(...args)` first. If it throws, or returns a promise, the method does not run. */
export function Before<This, A extends unknown[] = never, H = unknown, Probe = H>(
  hook: Fn<This, A, Verdict<H, Probe>>,
): HookDecorator<This, A>;
export function Before(...input: unknown[]): unknown {
  return decorator(BEFORE, input);
}

/** The function form of `@Before`. */
export function before<F extends AnyFunction, H = unknown, Probe = H>(
  fn: F,
  hook: Fn<ThisParameterType<F>, Parameters<F>, Verdict<H, Probe>>,
): F {
  return functionForm(BEFORE, fn, hook);
}
