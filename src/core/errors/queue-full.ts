import { BedeckError } from './base.js';

/** The call was refused, because `maxQueue` others were already waiting. */
export class QueueFullError extends BedeckError {
  /** @internal */
  static override get bedeckName(): string {
    return 'QueueFullError';
  }
}
