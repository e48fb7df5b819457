import type { Call } from '../../core/call/call.js';
import { now } from '../../core/call/clock.js';
import { frame, functionOf } from '../../core/call/frame.js';
import type { Run } from '../../core/call/run.js';
import type { Invoke } from '../../core/decorate/layer.js';
import { isPromise, isThenable } from '../../core/values.js';
import type { CacheCalls } from './cache-calls.js';
import { type Entry, NONE } from './entry.js';
import { expiryOf } from './freshness.js';
import type { Request } from './policy.js';

/**
 * A run of a method that may be synchronous. The engine hands it back for `completeRuns` to call the method,
 * so that each level of a recursion holds as few stack frames as can be.
 */
export class SyncRun {
  /** The arguments to call the method with. */
  readonly args: unknown[];
  /** A `ttl` counts from the call. */
  private readonly start: number | undefined;

  constructor(
    private readonly cache: CacheCalls,
    private readonly entry: Entry,
    readonly call: Call,
    private readonly request: Request,
    private readonly parent: Run | undefined,
  ) {
    this.start = request.policy.ttl === Infinity ? undefined : now();
    this.args = call.begin(request.args);
  }

  /** Takes what the method returned, and gives what its caller gets. */
  finish(result: unknown): unknown {
    const { cache, entry, call, request } = this;
    if (request.bypassed && isThenable(result)) cache.entries.detach(entry, call);
    if ((request.policy.group.isAsync = isPromise(result))) return this.share(result);
    cache.keep(entry, call, request, result, result, this.start);
    call.finishNow();
    call.resolve(undefined);
    return result;
  }

  /** Takes what the method threw, and throws it on. */
  fail(error: unknown): never {
    this.call.finishNow({ error });
    this.call.resolve(undefined);
    throw error;
  }

  /** Callers get the call's promise: watching the method's own would mark its failure as handled. */
  private share(result: Promise<unknown>): Promise<unknown> {
    const { cache, entry, call, request, start } = this;
    const { ttl } = request.policy;
    const promise = cache.promiseOf(call);
    if (entry.call === call && entry.result === NONE) {
      entry.result = promise;
      if (!entry.kept && typeof ttl === 'number') entry.expires = expiryOf(ttl, start!);
    }
    call.finish(result, (value) => {
      cache.keep(entry, call, request, promise, value, start);
      call.resolve(value);
    });
    cache.join(call, request.self, this.parent);
    return promise;
  }
}

/** Makes `answer` call what lies beneath whenever it gives a `SyncRun`. */
export function completeRuns(answer: Invoke, next: Invoke): Invoke {
  // The method itself is called from here, which saves each level of a recursion one more frame.
  const method = functionOf(next);
  return (self, args, parent) => {
    const run = answer(self, args, parent);
    if (!(run instanceof SyncRun)) return run;
    const outer = frame.run;
    let result: unknown;
    try {
      frame.run = run.call;
      result = method ? Reflect.apply(method, self, run.args) : next(self, run.args, run.call);
    } catch (error) {
      frame.run = outer;
      run.fail(error);
    }
    frame.run = outer;
    return run.finish(result);
  };
}
