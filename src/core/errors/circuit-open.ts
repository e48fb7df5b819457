import { BedeckError } from './base.js';

/** The call was refused, because the service has been failing. */
export class CircuitOpenError extends BedeckError {
  /** @internal */
  static override readonly bedeckName = 'CircuitOpenError';

  constructor(
    message?: string,
    /** Milliseconds until a call may be let through. */
    readonly retryAfter = 0,
  ) {
    super(message);
  }
}
