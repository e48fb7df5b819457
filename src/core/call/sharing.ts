import { config } from '../config.js';
import type { Invoke, Layer } from '../decorate/layer.js';
import { BOOLEAN, FUNCTION, type Rules } from '../decorate/options.js';
import type { Fn } from '../types.js';
import { isPromise } from '../values.js';
import { warn } from '../warnings.js';
import { callSync } from './callbacks.js';
import { follow } from './drops.js';
import { singleUseKind } from './single-use.js';

// What holds for every decorator that hands one caller's result to another.

/** How callers who share a result are kept from changing it for each other. */
export interface CloneOptions<This = unknown, V = unknown> {
  /** Gives each caller its own copy: by `structuredClone`, or by this function. Default `false`. */
  clone?: boolean | { clone(this: This, result: V): unknown }['clone'];
}

/** What every decorator takes that hands one caller's result to another. */
export interface SharingOptions<This = unknown, V = unknown> extends CloneOptions<This, V> {
  /** `false` shares results among all partitions. Default `true`. */
  partition?: boolean;
}

/** When a call must have a run of its own. */
export interface BypassOptions<This = unknown, A extends unknown[] = never> {
  /** While it returns true, a call shares nothing. Default: the `bypass` given to `configure`. */
  bypass?: Fn<This, A>;
}

export const CLONE_RULES: Rules<CloneOptions> = {
  clone: ['true, false or a function', (value) => BOOLEAN[1](value) || FUNCTION[1](value)],
};

export const SHARING_RULES: Rules<SharingOptions> = { partition: BOOLEAN, ...CLONE_RULES };

/** What a function that was given to `configure` says, if there is one. */
function ask(layer: Layer, configured: (() => unknown) | undefined): unknown {
  return configured && callSync(layer, configured, undefined, []);
}

/** The caller's partition, or `undefined` for none. */
export function partitionOf(layer: Layer, options: SharingOptions): unknown {
  return options.partition === false ? undefined : ask(layer, config.partition);
}

/** Whether a call must neither read, join, merge nor write. */
export function isBypassed(
  layer: Layer,
  { bypass }: BypassOptions<unknown, unknown[]>,
  self: unknown,
  args: unknown[],
): boolean {
  if (bypass) return !!callSync(layer, bypass, self, args);
  return !!ask(layer, config.bypass);
}

/** One caller's copy of a value. */
export function copyOf({ clone }: CloneOptions, self: unknown, value: unknown): unknown {
  if (!clone) return value;
  return clone === true ? structuredClone(value) : clone.call(self, value);
}

/** One caller's copy of a result, which may be a promise. */
export function copyOfResult(
  layer: Layer,
  options: CloneOptions,
  self: unknown,
  result: unknown,
): unknown {
  if (!options.clone || !isPromise(result)) return copyOf(options, self, result);
  return follow(layer, result, (value) => copyOf(options, self, value));
}

/** Gives each caller of `invoke` a copy of the result, if `clone` asks for that. */
export function cloneResults(layer: Layer, options: CloneOptions, invoke: Invoke): Invoke {
  if (!options.clone) return invoke;
  return (self, args, run) => copyOfResult(layer, options, self, invoke(self, args, run));
}

/** Warns if a value that several callers get can be read by only one of them. */
export function checkShareable(layer: Layer, { clone }: CloneOptions, value: unknown): void {
  // `structuredClone` makes `{}` of some of them.
  const kind = typeof clone === 'function' ? undefined : singleUseKind(value);
  if (!kind) return;
  const what = { iterator: 'an iterator', body: 'a Response' }[kind as string] ?? 'a stream';
  const advice =
    'return its content, or pass a function as `clone`, with (x) => x if sharing is meant';
  warn(layer, 'single-use', `callers share ${what}, which can be used only once; ${advice}`);
}
