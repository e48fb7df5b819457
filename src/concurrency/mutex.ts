import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { homeOf, type Invoke, type Layer } from '../core/decorate/layer.js';
import { COUNT, misuse, type Rules, TEXT } from '../core/decorate/options.js';
import { PERIOD, type RemoteOptions } from '../core/remote.js';
import { createStates, isSingle } from '../core/states.js';
import type { AsyncDecorator, AsyncDescriptor, AsyncFn, Member, Task } from '../core/types.js';
import { gated, type Gating, QUEUE_RULES, type QueueOptions } from '../lanes/gate.js';
import type { Lanes } from '../lanes/lanes.js';
import { createLocks } from '../lanes/lock.js';
import type { Queue } from '../lanes/queue.js';

/** The options of `@Mutex` and `@Concurrency`. */
export interface LockOptions<This = unknown, A extends unknown[] = never>
  extends QueueOptions<This, A>, Pick<RemoteOptions, 'lease'> {
  /** Makes the methods of a class, and of its subclasses, that give this name share one lock. */
  name?: string;
}

interface NamedLock {
  readonly layer: Layer;
  /** What its users must agree on. */
  readonly terms: string;
  readonly locksOf: (self: unknown) => Lanes<Queue>;
}

function locking(layer: Layer, limit: number, next: Invoke): Invoke {
  const { name, key }: LockOptions = layer.options;
  const create = (): Lanes<Queue> => createLocks(layer.label, limit);
  const remotely: Gating['remotely'] = (store, turn) => store.lock(turn, limit);
  if (!name) return gated(layer, next, { queuesOf: create, remotely });

  if (!layer.target)
    misuse(layer, 'a name is for methods of a class; pass all work to one function');
  const owner = homeOf(layer.target);
  const id = `bedeck:lock:${name}`;
  const terms = [limit, isSingle(layer), !key].join();
  let lock = Reflect.getMetadata(id, owner) as NamedLock | undefined;
  if (!lock) {
    lock = { layer, terms, locksOf: createStates(isSingle(layer), create).of };
    Reflect.defineMetadata(id, lock, owner);
  } else if (lock.terms !== terms) {
    misuse(
      layer,
      `give lock "${name}" the same limit, scope and use of key as ${lock.layer.label}`,
    );
  }
  return gated(layer, next, { queuesOf: lock.locksOf, remotely });
}

const LOCK_RULES: Rules<LockOptions> = { name: TEXT, ...QUEUE_RULES, lease: PERIOD };

const MUTEX: Behaviour<LockOptions> = {
  name: 'Mutex',
  rules: LOCK_RULES,
  build: (layer, _options, next) => locking(layer, 1, next),
};

const CONCURRENCY: Behaviour<LockOptions & { limit: number }> = {
  name: 'Concurrency',
  first: 'limit',
  rules: { limit: COUNT, ...LOCK_RULES },
  build: (layer, { limit }, next) => locking(layer, limit, next),
};

/** Runs one call at a time, first in, first out. It is not re-entrant. */
export function Mutex(target: object, member: Member, descriptor: AsyncDescriptor): void;
/** Runs one call at a time, first in, first out. It is not re-entrant. */
export function Mutex<This, A extends unknown[] = never>(
  options?: LockOptions<This, A>,
): AsyncDecorator<This, A>;
export function Mutex(...input: unknown[]): unknown {
  return decorator(MUTEX, input);
}

/** The function form of `@Mutex`. */
export function mutex<This, A extends unknown[], R>(
  fn: Task<This, A, R>,
  options?: NoInfer<LockOptions<This, A>>,
): AsyncFn<This, A, R> {
  return functionForm(MUTEX, fn, options);
}

/** Runs at most `limit` calls at a time, first in, first out. */
export function Concurrency<This, A extends unknown[] = never>(
  limit: number,
  options?: LockOptions<This, A>,
): AsyncDecorator<This, A>;
export function Concurrency(...input: unknown[]): unknown {
  return decorator(CONCURRENCY, input);
}

/** The function form of `@Concurrency`. */
export function concurrency<This, A extends unknown[], R>(
  fn: Task<This, A, R>,
  limit: number,
  options?: NoInfer<LockOptions<This, A>>,
): AsyncFn<This, A, R> {
  return functionForm(CONCURRENCY, fn, limit, options);
}
