import { functionForm } from '../core/decorate/behaviour.js';
import { createLayer } from '../core/decorate/layer.js';
import { check, FUNCTION } from '../core/decorate/options.js';
import { emit } from '../core/events.js';
import type { AnyFunction, Fn } from '../core/types.js';
import { isPromise, show } from '../core/values.js';
import { KeyTable, Slot } from '../keys/table.js';

/** Does a piece of work and says how it ended, as the executor of a promise does. */
export type Resolver<T = unknown> = (
  resolve: (value: T | PromiseLike<T>) => void,
  reject: (error: unknown) => void,
) => unknown;

class Job extends Slot {
  registered!: Fn;
  pending: Promise<unknown> | undefined = undefined;
}

const LAYER = /* @__PURE__ */ createLayer('PromisePool');

function execute(registered: Fn, args: unknown[]): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const resolver = args.length ? registered(...args) : registered;
    check(LAYER, 'what a function that is given arguments returns', resolver, FUNCTION);
    const result = (resolver as Resolver)(resolve, reject);
    if (isPromise(result)) result.catch(reject);
  });
}

/** A run is shared, so `currentSignal()` must give it a signal of its own and not its caller's. */
const executeApart: typeof execute = /* @__PURE__ */ functionForm(
  { name: 'PromisePool', rules: {}, build: (_layer, _options, next) => next },
  execute,
);

/** Named pieces of work that run one after another, each shared by all who ask while it is pending. */
export class PromisePool {
  private readonly jobs = new KeyTable<Job>(LAYER);
  /** Fulfils once the last run in the queue has ended. Unset while the pool is idle. */
  private lastRun: Promise<void> | undefined = undefined;

  /** Registers a resolver. */
  set<T>(key: unknown, resolver: Resolver<T>): this;
  /** Registers a function from the arguments of `get` to a resolver. */
  set<T>(key: unknown, makeResolver: (...args: never) => Resolver<T>): this;
  set(key: unknown, registered: AnyFunction): this {
    check(LAYER, 'the resolver', registered, FUNCTION);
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
    return (job.pending ?? this.enqueue(job, args)) as Promise<T>;
  }

  private enqueue(job: Job, args: unknown[]): Promise<unknown> {
    const { registered } = job;
    const previous = this.lastRun;
    let start!: () => void;
    const run = new Promise((resolve) => (start = () => resolve(executeApart(registered, args))));
    const result = new Promise((resolve, reject) => {
      const end = (settle: (outcome: unknown) => void) => (outcome: unknown) => {
        job.pending = undefined;
        if (this.lastRun === ended) this.lastRun = undefined;
        settle(outcome);
      };
      // `result` settles before `ended`, so its callers' handlers run before the next key starts.
      const ended = (this.lastRun = run.then(end(resolve), end(reject)));
    });
    job.pending = result;

    if (previous) {
      emit(LAYER, 'queue');
      void previous.then(start);
    } else {
      start();
    }
    return result;
  }
}
