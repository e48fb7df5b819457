import { BedeckError } from './base.js';

/** A run, or the wait for one, took longer than its limit. */
export class TimeoutError extends BedeckError {
  /** @internal */
  static override get bedeckName(): string {
    return 'TimeoutError';
  }
}
