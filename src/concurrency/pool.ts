import { check, FUNCTION } from '../core/decorate/options.js';
import type { AnyFunction, Fn } from '../core/types.js';
import { isPromise, show } from '../core/values.js';
import { KeyTable, Slot } from '../keys/table.js';
import { mutex } from './mutex.js';

/** Does a piece of work and says how it ended, as the executor of a promise does. */
export type Resolver<T = unknown> = (
  resolve: (value: T | PromiseLike<T>) => void,
  reject: (error: unknown) => void,
) => unknown;

class Job extends Slot {
  registered!: Fn;
  pending: Promise<unknown> | undefined = undefined;
}

const SITE = { label: 'PromisePool' };

function execute(registered: Fn, args: unknown[]): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const resolver = args.length ? registered(...args) : registered;
    check(SITE, 'what a function that is given arguments returns', resolver, FUNCTION);
    const result = (resolver as Resolver)(resolve, reject);
    if (isPromise(result)) result.catch(reject);
  });
}

/** Named pieces of work that run one after another, each shared by all who ask while it is pending. */
export class PromisePool {
  private readonly jobs = new KeyTable<Job>(SITE.label);
  private readonly inTurn = mutex(execute);

  /** Registers a resolver. */
  set<T>(key: unknown, resolver: Resolver<T>): this;
  /** Registers a function from the arguments of `get` to a resolver. */
  set<T>(key: unknown, makeResolver: (...args: never) => Resolver<T>): this;
  set(key: unknown, registered: AnyFunction): this {
    check(SITE, 'the resolver', registered, FUNCTION);
    this.jobs.get([key], () => new Job()).registered = registered as Fn;
    return this;
  }

  /** Whether something is registered for the key. */
  isSet(key: unknown): boolean {
    return !!this.jobs.get([key]);
  }

  /** The key's pending promise, or else that of a new run, which starts when its turn comes. */
  get<T = unknown>(key: unknown, ...args: unknown[]): Promise<T> {
    const job = this.jobs.get([key]);
    if (!job) {
      return Promise.reject(new Error(`PromisePool: nothing is set for ${show(key)}; call set().`));
    }
    job.pending ??= this.inTurn(job.registered, args).finally(() => (job.pending = undefined));
    return job.pending as Promise<T>;
  }
}
