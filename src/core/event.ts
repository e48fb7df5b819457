import type { Member } from './types.js';

/** What a decorator did. */
export type DecoratorEventType =
  | 'hit'
  | 'miss'
  | 'join'
  | 'stale'
  | 'evict'
  | 'invalidate'
  | 'abort'
  | 'run'
  | 'queue'
  | 'refuse'
  | 'timeout'
  | 'retry'
  | 'fallback'
  | 'open'
  | 'half-open'
  | 'close'
  | 'error'
  | 'store-error';

/** What only a detailed listener hears: a run or a wait has ended, or retries have run out. */
export type DetailType = 'ran' | 'waited' | 'exhausted';

/** One thing that a decorator did. It never holds arguments or results. */
export interface DecoratorEvent<Type = DecoratorEventType> {
  readonly type: Type;
  /** The decorator's name, without the `@`. */
  readonly decorator: string;
  /** Not set for a function form. */
  readonly className: string | undefined;
  /** For a function form, the function's name. */
  readonly member: Member | undefined;
  /** The failure, for events about one. */
  readonly error?: unknown;
  /** For `retry` and `exhausted`: the attempt that failed, from 1. */
  readonly attempt?: number;
  /** For `retry`: the wait before the next attempt. */
  readonly delay?: number;
  /** For `ran` and `waited`: how long it took, in milliseconds. */
  readonly duration?: number;
}

/** An event as a detailed listener gets it. */
export type DetailedEvent = DecoratorEvent<DecoratorEventType | DetailType>;
