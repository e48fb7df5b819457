import { refuseObservables, rejectOnThrow } from '../core/call/promises.js';
import {
  cloneResults,
  partitionOf,
  SHARING_RULES,
  type SharingOptions,
} from '../core/call/sharing.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { FUNCTION, oneOf, type Rules, SCOPE } from '../core/decorate/options.js';
import { keepState } from '../core/owners.js';
import type { ErrorOptions, KeyOptions } from '../core/types.js';
import { ignoreArguments, inPartition, keyFor } from '../keys/key.js';
import { type Superseded, SupersedingCalls, type SupersedingLane } from './superseding-lane.js';

/** What `@Latest`, `@Debounce` and `@Throttle` all take. */
export interface LatestOptions<This = unknown, A extends unknown[] = never, V = unknown>
  extends KeyOptions<This, A>, SharingOptions<This, V>, ErrorOptions<This> {
  /** Default `'reject'` for `@Latest`, otherwise `'share'`. On a server, share only with a `key`. */
  superseded?: Superseded;
}

export const SUPERSEDING_RULES: Rules<LatestOptions> = {
  superseded: oneOf('share', 'reject', 'never'),
  key: FUNCTION,
  scope: SCOPE,
  ...SHARING_RULES,
  onError: FUNCTION,
};

/** What is particular to one of the three. */
interface Kind {
  /** Whether a new run also supersedes one that is still going. */
  readonly abortsRuns: boolean;
  readonly createLane: (calls: SupersedingCalls, self: unknown) => SupersedingLane;
}

/** Hands each call to the lane of its key and partition, where newer calls supersede older ones. */
export function supersedeCalls(
  layer: Layer,
  options: LatestOptions<unknown, unknown[]>,
  below: Invoke,
  { abortsRuns, createLane }: Kind,
): Invoke {
  const { superseded = 'share', clone } = options;
  const policy = { next: refuseObservables(layer, below), superseded, abortsRuns, clone };
  const callsOf = keepState(layer, () => new SupersedingCalls(layer, policy));
  const keyOf = keyFor(layer, options, ignoreArguments);
  const invoke: Invoke = (self, args, parent) => {
    const calls = callsOf(self);
    const key = inPartition(partitionOf(layer, options), keyOf(self, args));
    return calls.lanes.take(key, () => createLane(calls, self)).call(self, args, parent);
  };
  return rejectOnThrow(layer, cloneResults(layer, options, invoke));
}
