import { BedeckError } from './base.js';

/** A store could not be read or written. `cause` holds the store's own error. */
export class StoreError extends BedeckError {
  /** @internal */
  static override get bedeckName(): string {
    return 'StoreError';
  }
}
