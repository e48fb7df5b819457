import { BedeckError } from './base.js';

/** The call was dropped: cancelled, disposed of, or overtaken by a newer one. */
export class AbortError extends BedeckError {
  /** @internal */
  static override get bedeckName(): string {
    return 'AbortError';
  }
}
