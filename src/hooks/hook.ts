import type { Behaviour } from '../core/decorate.js';
import { FUNCTION } from '../core/options.js';
import type { Decorator, Fn, Subscribable } from '../core/types.js';

/** The behaviour of a decorator whose one argument is a hook. */
export type HookBehaviour = Behaviour<{ hook: Fn }>;

/** A decorator that makes its method return a promise. An Observable passes through inside it. */
export type AsyncHookDecorator<This, A extends unknown[], V = unknown> = Decorator<
  This,
  A,
  PromiseLike<V> | Subscribable | void
>;

export function hookBehaviour(name: string, build: HookBehaviour['build']): HookBehaviour {
  return { name, first: 'hook', rules: { hook: FUNCTION }, build };
}
