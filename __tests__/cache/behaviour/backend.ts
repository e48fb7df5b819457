/** A place where `@PromiseCache` keeps results. Every one of them must pass the same suite. */
export interface Backend {
  /** The options for a new, empty cache. */
  options(): object;
  /** Lets time pass, for the process and for the store. */
  pass(ms: number): Promise<void>;
  /** Resolves when all that was sent to the store has been answered. */
  idle(): Promise<void>;
  /** Whether it takes `max`. */
  bounded: boolean;
  /** Makes the store fail, or work again. */
  setFailing?(failing: boolean): unknown;
  /** How many random scenarios to play. */
  scenarios: number;
}

/** The suite's unit of time: long enough that a real store's own delays do not count. */
export const T = 10_000;
