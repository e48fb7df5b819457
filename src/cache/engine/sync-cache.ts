import { Call } from '../../core/call/call.js';
import { now } from '../../core/call/clock.js';
import { showsPromise } from '../../core/call/promises.js';
import type { Run } from '../../core/call/run.js';
import { isThenable } from '../../core/values.js';
import { CacheCalls, promiseToKeep } from './cache-calls.js';
import { Entry, NONE } from './entry.js';
import { expiryOf, isFresh, ttlOf } from './freshness.js';
import type { Engine, Request } from './policy.js';
import { SyncRun } from './sync-run.js';

/**
 * The engine of the decorators that leave a synchronous method synchronous. It keeps what the method
 * returns: a promise from the call on, until it rejects. Where the method must run, it answers with a
 * `SyncRun`.
 */
export class SyncCache extends CacheCalls implements Engine {
  answer(request: Request, parent: Run | undefined): unknown {
    const { entries } = this;
    const time = entries.sweep();
    const entry = entries.take(entries.keyOf(request));
    const { result } = entry;
    if (result === NONE || entry.call || !isFresh(entry.expires, time)) {
      return this.compute(entry, request, parent);
    }
    entries.touch(entry);
    this.hit();
    return result;
  }

  /** Only promises are left out, so that a recursion stays linear. */
  override bypass(request: Request, parent: Run | undefined): unknown {
    if (!isThenable(this.peek(request)?.result)) return this.answer(request, parent);
    const call = new Call(request.policy.layer, request.self, this.calls);
    return new SyncRun(this, new Entry(), call, request, parent);
  }

  refresh(request: Request): unknown {
    const entry = this.takeFresh(request);
    const call = this.openRun(entry, request);
    // Until it succeeds, calls get the old result, but not the promise of an older run.
    if (!entry.kept) entry.result = NONE;
    this.load(entry, call, request);
    return new SyncRun(this, entry, call, request, undefined);
  }

  set(request: Request, value: unknown): unknown {
    const entry = this.takeFresh(request);
    const call = this.openRun(entry, request);
    const result = this.isAsync ? promiseToKeep(value) : value;
    const written = this.keep(entry, call, request, result, value);
    call.resolve(undefined);
    return written;
  }

  peek(request: Request): { result: unknown } | undefined {
    const result = this.entries.peek(this.entries.keyOf(request));
    return result === NONE ? undefined : { result };
  }

  private get isAsync(): boolean {
    return (this.policy.group.isAsync ??= showsPromise(this.layer));
  }

  private compute(found: Entry, request: Request, parent: Run | undefined): unknown {
    const entry = isFresh(found.expires) ? found : this.takeFresh(request);
    if (entry.call) return this.answerDuring(entry.call, entry, request, parent);
    const call = this.openRun(entry, request);
    if (!this.load(entry, call, request)) {
      this.miss();
      return new SyncRun(this, entry, call, request, parent);
    }
    const { result } = entry;
    call.resolve(undefined);
    this.hit();
    return result;
  }

  private answerDuring(
    call: Call,
    entry: Entry,
    request: Request,
    parent: Run | undefined,
  ): unknown {
    const { policy, self, args } = request;
    // A run without a result is one that, further up the stack, is making this very call.
    if (entry.result === NONE) return policy.next(self, args, parent);
    if (entry.result === call.promise) return this.joinRun(call, self, parent);
    this.hit();
    return entry.result;
  }

  /** Gives a running entry what the store has for it, and says whether there was anything. */
  private load(entry: Entry, call: Call, request: Request): boolean {
    let found: unknown;
    try {
      found = this.entries.read(entry, call);
    } catch (error) {
      call.resolve(undefined);
      throw error;
    }
    if (found === NONE) return false;
    // A result that someone else put there is timed from now.
    if (!entry.kept) entry.expires = expiryOf(ttlOf(request, found), now());
    entry.kept = true;
    entry.result = found;
    return true;
  }
}
