import { RetryAfterError } from './retry-after.js';

/** The call was refused, because the rate limit is used up. */
export class RateLimitError extends RetryAfterError {
  /** @internal */
  static override get bedeckName(): string {
    return 'RateLimitError';
  }
}
