import type { Behaviour } from '../core/decorate/behaviour.js';
import { frame } from '../core/call/frame.js';
import { hasStateBeneath, type Invoke, type Layer } from '../core/decorate/layer.js';
import { FUNCTION } from '../core/decorate/options.js';
import { CALLED_KINDS } from '../core/decorate/site.js';
import type { Run } from '../core/call/run.js';
import type { Fn, HookDecorator, Subscribable } from '../core/types.js';

/** The behaviour of a decorator whose one argument is a hook. */
export type HookBehaviour = Behaviour<{ hook: Fn }>;

/** A decorator that makes its method return a promise. An Observable passes through inside it. */
export type AsyncHookDecorator<This, A extends unknown[], V = unknown, Got = never> = HookDecorator<
  This,
  A,
  PromiseLike<V> | Subscribable | void,
  Got
>;

export function hookBehaviour(name: string, build: HookBehaviour['build']): HookBehaviour {
  return {
    name,
    on: CALLED_KINDS,
    first: 'hook',
    rules: { hook: FUNCTION },
    build,
  };
}

/**
 * For a hook that can fail or answer whatever the method does. A lock and an `@Invalidates` above it
 * still follow the method's real end.
 */
export function tracking(layer: Layer, next: Invoke): Invoke {
  if (hasStateBeneath(layer)) return next;
  return (self, args, run) => {
    const result = next(self, args, run);
    return run ? run.track(result, layer.announcesResults) : result;
  };
}

/** Calls a hook as part of a run, with `first` before the arguments. It spares the common cases a new array. */
export function enterWith(
  run: Run | undefined,
  hook: Fn,
  self: unknown,
  first: unknown,
  args: unknown[],
): unknown {
  const outer = frame.run;
  frame.run = run ?? null;
  try {
    if (args.length === 1) return Reflect.apply(hook, self, [first, args[0]]);
    if (args.length === 2) return Reflect.apply(hook, self, [first, args[0], args[1]]);
    return Reflect.apply(hook, self, [first, ...args]);
  } finally {
    frame.run = outer;
  }
}
