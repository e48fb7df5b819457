import { BedeckError } from './base.js';

/** The base of the refusals that say when to try again. */
export abstract class RetryAfterError extends BedeckError {
  constructor(
    message?: string,
    /** Milliseconds until a call may be let through. */
    readonly retryAfter = 0,
  ) {
    super(message);
  }
}
