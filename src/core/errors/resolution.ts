import { BedeckError } from './base.js';

/** A container could not resolve a token. The message holds the whole path to it. */
export class ResolutionError extends BedeckError {
  /** @internal */
  static override get bedeckName(): string {
    return 'ResolutionError';
  }
}
