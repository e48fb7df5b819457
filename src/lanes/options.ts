import { DURATION, FUNCTION, type Rules, SCOPE, TEXT, WHOLE } from '../core/decorate/options.js';
import { setting } from '../core/decorate/settings.js';
import { isRemote, type RemoteOptions, type RemoteStore, type StoreOf } from '../core/remote.js';
import type { ErrorOptions, KeyOptions } from '../core/types.js';

/** What every decorator with a queue takes. */
export interface QueueOptions<This = unknown, A extends unknown[] = never, N = number>
  extends KeyOptions<This, A>, ErrorOptions<This>, Pick<RemoteOptions, 'namespace'> {
  /** Refuses further waiters with a `QueueFullError`. Default: no limit. */
  maxQueue?: N;
  /** Rejects a call that has waited so long with a `TimeoutError`. Default: no limit. */
  queueTimeout?: N;
  /** A `redisStore`, which makes it hold across processes. */
  store?: StoreOf<This, RemoteStore>;
}

export const QUEUE_RULES: Rules<QueueOptions> = {
  maxQueue: setting(WHOLE),
  queueTimeout: setting(DURATION),
  key: FUNCTION,
  scope: SCOPE,
  store: [
    'a redisStore, or a function that returns one',
    (value) => FUNCTION[1](value) || isRemote(value),
  ],
  namespace: TEXT,
  onError: FUNCTION,
};
