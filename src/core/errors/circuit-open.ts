import { RetryAfterError } from './retry-after.js';

/** The call was refused, because the service has been failing. */
export class CircuitOpenError extends RetryAfterError {
  /** @internal */
  static override get bedeckName(): string {
    return 'CircuitOpenError';
  }
}
