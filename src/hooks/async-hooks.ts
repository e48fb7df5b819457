import { cancellable } from '../core/call/with-call.js';
import { decorator, functionForm } from '../core/decorate/behaviour.js';
import { invokeOf } from '../core/call/frame.js';
import { rejectOnThrow } from '../core/call/promises.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import type { AsyncFn, Fn } from '../core/types.js';
import { noop } from '../core/values.js';
import type { AfterHook } from './after.js';
import type { AroundHook } from './around.js';
import { type AsyncHookDecorator, enterWith, hookBehaviour, tracking } from './hook.js';

/** Goes on to the method after a wait, unless the call was given up on meanwhile. */
function unlessAborted(layer: Layer, next: Invoke): Invoke {
  const proceed = rejectOnThrow(layer, next);
  return (self, args, run) => {
    if (!run?.aborted) return Promise.resolve(proceed(self, args, run));
    const refusal = Promise.reject(run.reason);
    refusal.catch(noop);
    return refusal;
  };
}

const BEFORE_ASYNC = hookBehaviour('BeforeAsync', (layer, { hook }, next) => {
  const proceed = unlessAborted(layer, next);
  const callHook = invokeOf(hook);
  // Written with `then`: Angular's `fakeAsync` cannot see a native `await`.
  return cancellable(layer, (self, args, run) =>
    Promise.resolve(callHook(self, args, run)).then(() => proceed(self, args, run)),
  );
});

const AFTER_ASYNC = hookBehaviour('AfterAsync', (layer, { hook }, below) => {
  const next = tracking(layer, below);
  return cancellable(layer, (self, args, run) =>
    Promise.resolve(next(self, args, run)).then((result) =>
      Promise.resolve(enterWith(run, hook, self, result, args)).then(() => result),
    ),
  );
});

const AROUND_ASYNC = hookBehaviour('AroundAsync', (layer, { hook }, next) => {
  const proceed = unlessAborted(layer, tracking(layer, next));
  return cancellable(layer, (self, args, run) =>
    enterWith(run, hook, self, (...passed: unknown[]) => proceed(self, passed, run), args),
  );
});

/** Awaits `hook(...args)` first. If it fails, the method does not run. */
export function BeforeAsync<This, A extends unknown[] = never>(
  hook: Fn<This, A>,
): AsyncHookDecorator<This, A>;
export function BeforeAsync(...input: unknown[]): unknown {
  return decorator(BEFORE_ASYNC, input);
}

/** The function form of `@BeforeAsync`. */
export function beforeAsync<This, A extends unknown[], R>(
  fn: Fn<This, A, R>,
  hook: NoInfer<Fn<This, A>>,
): AsyncFn<This, A, R> {
  return functionForm(BEFORE_ASYNC, fn, hook);
}

/** Awaits the method, then `hook(value, ...args)`, and gives the value. */
export function AfterAsync<This, A extends unknown[] = never, V = unknown>(
  hook: AfterHook<This, A, V>,
): AsyncHookDecorator<This, A, V>;
export function AfterAsync(...input: unknown[]): unknown {
  return decorator(AFTER_ASYNC, input);
}

/** The function form of `@AfterAsync`. */
export function afterAsync<This, A extends unknown[], R>(
  fn: Fn<This, A, R>,
  hook: NoInfer<AfterHook<This, A, Awaited<R>>>,
): AsyncFn<This, A, R> {
  return functionForm(AFTER_ASYNC, fn, hook);
}

/** What a hook may return in a method's place. If that is nothing, the method must be able to give nothing. */
type Answer<H, V> = H &
  ([Awaited<H>] extends [void]
    ? NoInfer<V | PromiseLike<V> | (undefined extends V ? void | PromiseLike<void> : never)>
    : unknown);

/** Awaits `hook(proceed, ...args)` in the method's place. `proceed` always returns a promise. */
export function AroundAsync<
  This,
  A extends unknown[] = never,
  V = unknown,
  Got = never,
  H = unknown,
>(hook: AroundHook<This, A, Promise<V>, Answer<H, V>, Got>): AsyncHookDecorator<This, A, V, Got>;
export function AroundAsync(...input: unknown[]): unknown {
  return decorator(AROUND_ASYNC, input);
}

/** The function form of `@AroundAsync`. */
export function aroundAsync<This, A extends unknown[], R, Result>(
  fn: Fn<This, A, R>,
  hook: AroundHook<NoInfer<This>, NoInfer<A>, Promise<Awaited<NoInfer<R>>>, Result>,
): AsyncFn<This, A, Result> {
  return functionForm(AROUND_ASYNC, fn, hook);
}
