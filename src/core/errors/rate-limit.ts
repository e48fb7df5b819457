import { BedeckError } from './base.js';

/** The call was refused, because the rate limit is used up. */
export class RateLimitError extends BedeckError {
  /** @internal */
  static override readonly bedeckName = 'RateLimitError';

  constructor(
    message?: string,
    /** Milliseconds until a call may be let through. */
    readonly retryAfter = 0,
  ) {
    super(message);
  }
}
