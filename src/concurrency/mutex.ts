import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { COUNT, PERIOD, type Rules, TEXT } from '../core/decorate/options.js';
import { type Setting, setting } from '../core/decorate/settings.js';
import type { RemoteOptions } from '../core/remote.js';
import type { AsyncDecorator, AsyncFn, Task } from '../core/types.js';
import { Lanes } from '../lanes/lanes.js';
import { limitCalls, QueuedCalls } from '../lanes/limiter.js';
import { Lock } from '../lanes/lock.js';
import { QUEUE_RULES, type QueueOptions } from '../lanes/options.js';
import { namedQueues } from './named-lock.js';

/** The options of `@Mutex` and `@Concurrency`. */
export interface LockOptions<This = unknown, A extends unknown[] = never, N = number>
  extends QueueOptions<This, A, N>, Pick<RemoteOptions<N>, 'lease'> {
  /** Makes the methods of a class, and of its subclasses, that give this name share one lock. */
  name?: string;
}

type Options = LockOptions<unknown, unknown[], Setting> & { limit?: Setting };

function lockCalls(layer: Layer, options: Options, next: Invoke): Invoke {
  const { name, key } = options;
  const named = name ? namedQueues(layer, name, options.limit ?? 1, !!key) : undefined;
  return limitCalls(layer, options, next, {
    createState: (self) => new QueuedCalls(layer, named?.(self) ?? new Lanes(layer)),
    takeQueue(state, key, { limit = 1 }, self) {
      if (named) state.queues = named(self, limit);
      return state.queues.take(key, () => new Lock(state.queues, limit));
    },
    takeTurn: (store, turn, { limit = 1 }) => store.lock(turn, limit),
  });
}

const LOCK_RULES: Rules<LockOptions> = { name: TEXT, ...QUEUE_RULES, lease: setting(PERIOD) };

const MUTEX: Behaviour<Omit<Options, 'limit'>> = {
  name: 'Mutex',
  rules: LOCK_RULES,
  build: lockCalls,
};

const CONCURRENCY: Behaviour<Options> = {
  name: 'Concurrency',
  first: 'limit',
  rules: { limit: setting(COUNT), ...LOCK_RULES },
  build: lockCalls,
};

/** Runs one call at a time, first in, first out. It is not re-entrant. */
export const Mutex: AsyncDecorator &
  (<This, A extends unknown[] = never>(
    options?: LockOptions<This, A, Setting<This>>,
  ) => AsyncDecorator<This, A>) = (...input: unknown[]) => decorator(MUTEX, input);

/** The function form of `@Mutex`. */
export function mutex<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  options?: NoInfer<LockOptions<This, A, Setting<This>>>,
): AsyncFn<This, A, R> {
  return functionForm(MUTEX, fn, options);
}

/** Runs at most `limit` calls at a time, first in, first out. */
export function Concurrency<This, A extends unknown[] = never>(
  limit: Setting<This>,
  options?: LockOptions<This, A, Setting<This>>,
): AsyncDecorator<This, A>;
export function Concurrency(...input: unknown[]): unknown {
  return decorator(CONCURRENCY, input);
}

/** The function form of `@Concurrency`. */
export function concurrency<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  limit: NoInfer<Setting<This>>,
  options?: NoInfer<LockOptions<This, A, Setting<This>>>,
): AsyncFn<This, A, R> {
  return functionForm(CONCURRENCY, fn, limit, options);
}
