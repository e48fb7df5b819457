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

/** The name of a count. */
export type Count = keyof Stats;

/** An unsettled call, as `flush()` and `drain` wait for it. */
export interface Pending {
  addCleanUp(cleanUp: () => void): void;
}

/** What one layer keeps for one owner. It has the verbs of `control` that it supports. */
export interface State {
  clear?(): unknown;
  invalidate?(self: unknown, args: unknown[]): unknown;
  refresh?(self: unknown, args: unknown[]): unknown;
  set?(self: unknown, args: unknown[], value: unknown): unknown;
  peek?(self: unknown, args: unknown[]): { result: unknown } | undefined;
  settle?(self: unknown, args: unknown[]): Promise<unknown> | undefined;
  cancel?(): void;
  /** A promise that it gives must never reject. */
  flush?(): unknown;
  reset?(): unknown;
  isolate?(): void;
  stats?(): Partial<Stats>;
  /** `owned` says that the state serves no other instance. */
  dispose?(instance: object, owned: boolean): void;
  /** Starts what waits for a timer, and ends repetitions: those of an instance, or without one all. */
  drain?(instance?: object): void;
  pending?(instance?: object): Pending[];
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
