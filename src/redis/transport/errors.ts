import { StoreError } from '../../core/errors/store.js';

/** An error as a `StoreError`. The message of `cause` is repeated, since logs often show no more. */
export function asStoreError(what: string, cause: unknown): StoreError {
  if (cause instanceof StoreError) return cause;
  return new StoreError(`${what}: ${(cause as Error | undefined)?.message ?? cause}`, { cause });
}

/** The error for work that is asked of a store after `close()`. */
export function closedError(): StoreError {
  return new StoreError('The Redis store has been closed.');
}
