import type { Layer } from './decorate/layer.js';
import type { ScopeOptions } from './types.js';
import { isObject } from './values.js';

/** Live counts of a decorated member. */
export interface Stats {
  /** Calls answered without a run of their own, `joins` included. */
  hits: number;
  /** Calls that a cache could not answer. */
  misses: number;
  /** Results kept. */
  size: number;
  /** Unsettled calls. Callers who share a run count once. */
  pending: number;
  /** Calls that joined a pending run. */
  joins?: number;
  /** Results dropped to stay within `max`. */
  evictions?: number;
  /** Keys that have a queue, a timer, a window or a circuit. */
  keys?: number;
  /** Calls that wait for their turn or their time. */
  queued?: number;
  /** Runs that hold a slot. */
  running?: number;
  /** Circuits that are open. */
  open?: number;
  /** Calls that a queue, a rate limit or a circuit refused. */
  refused?: number;
  /** Runs that a timer or a batch started. */
  runs?: number;
  retries?: number;
  timeouts?: number;
  fallbacks?: number;
}

/** What one layer keeps for one owner. It has the verbs of `control` that it supports. */
export interface State {
  clear?(): unknown;
  invalidate?(self: unknown, args: unknown[]): unknown;
  peek?(self: unknown, args: unknown[]): { result: unknown } | undefined;
  settle?(self: unknown, args: unknown[]): Promise<unknown> | undefined;
  cancel?(): void;
  flush?(): void;
  stats?(): Partial<Stats>;
  /** `owned` says that the state serves no other instance. */
  dispose?(self: unknown, owned: boolean): void;
}

/** A layer's states, by owner. */
export interface States<S = State> {
  /** Whether one state serves every caller. */
  readonly single: boolean;
  /** The state for calls on `self`, created if need be. */
  readonly of: (self: unknown) => S;
  readonly existing: (self: object) => S | undefined;
  /** Clears the states of all owners, though they cannot be listed. */
  clearAll?: () => unknown;
}

/** States by owner: held weakly and outside the owner, so that they work on frozen instances. */
export function createStates<S>(single: boolean, create: (self: unknown) => S): States<S> {
  const owned = new WeakMap<object, S>();
  let common: S | undefined;
  const add = (self: unknown): S => {
    if (single || !isObject(self)) return (common ??= create(self));
    const state = create(self);
    owned.set(self, state);
    return state;
  };
  return {
    single,
    of: single ? (self) => common ?? add(self) : (self) => owned.get(self as object) ?? add(self),
    existing: (self) => (single ? common : owned.get(self)),
  };
}

/** Whether a layer has one state for all callers. */
export function isSingle(layer: Layer): boolean {
  return !layer.target || (layer.options as ScopeOptions).scope === 'class';
}

/** Gives a layer its states, as its `scope` asks, and returns the way to a caller's state. */
export function keepState<S extends State>(
  layer: Layer,
  create: (self: unknown) => S,
): (self: unknown) => S {
  const states = createStates(isSingle(layer), create);
  layer.states = states;
  return states.of;
}
