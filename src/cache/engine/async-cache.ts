import type { Call } from '../../core/call/call.js';
import { now } from '../../core/call/clock.js';
import { isDrop } from '../../core/call/drops.js';
import type { Run } from '../../core/call/run.js';
import { checkShareable } from '../../core/call/sharing.js';
import { emit, report } from '../../core/events.js';
import { noop } from '../../core/values.js';
import { CacheCalls, promiseToKeep } from './cache-calls.js';
import { type Entry, NONE } from './entry.js';
import { expiryOf, freshnessOf, graceOf, isFresh, masksError, ttlOf } from './freshness.js';
import type { Engine, Request } from './policy.js';

/** The engine of the decorators that await their method: it shares runs, and keeps what they give. */
export class AsyncCache extends CacheCalls implements Engine {
  answer(request: Request, parent: Run | undefined): unknown {
    const { entries } = this;
    const time = entries.sweep();
    const entry = entries.take(entries.keyOf(request));
    const { result, call } = entry;
    if (result !== NONE) {
      if (!isFresh(entry.expires, time)) return this.answerExpired(entry, request, parent);
      entries.touch(entry);
      this.hit();
      return result;
    }
    if (!call) return this.start(entry, request, parent);
    if (entries.isUnread(entry)) return this.readBeside(call, entry, request, parent);
    return this.joinRun(call, request.self, parent);
  }

  refresh(request: Request): unknown {
    const entry = this.entries.take(this.entries.keyOf(request));
    const call = this.openRun(entry, request);
    const promise = this.promiseOf(call);
    this.join(call, request.self, undefined);
    // Whoever asks for a refresh must hear that it failed, so no old result masks that.
    this.run(entry, call, request, (error) => call.reject(error));
    return promise;
  }

  set(request: Request, value: unknown): unknown {
    const entry = this.entries.take(this.entries.keyOf(request));
    const call = this.openRun(entry, request);
    const written = this.keep(entry, call, request, promiseToKeep(value), value);
    call.resolve(value);
    return written;
  }

  peek(request: Request): { result: unknown } | undefined {
    const key = this.entries.keyOf(request);
    const kept = this.entries.peek(key);
    const result = kept === NONE ? this.entries.find(key)?.call?.promise : Promise.resolve(kept);
    return result && { result };
  }

  private answerExpired(entry: Entry, request: Request, parent: Run | undefined): unknown {
    const { result, call } = entry;
    if (freshnessOf(entry.expires, now(), request.policy.settingsOf(request.self)) === 'expired') {
      return call ? this.joinRun(call, request.self, parent) : this.start(entry, request, parent);
    }
    this.serveStale(entry, request, !call);
    return result;
  }

  private serveStale(entry: Entry, request: Request, refresh: boolean): void {
    const call = refresh ? this.openRun(entry, request) : undefined;
    emit(request.policy.layer, 'stale');
    this.hit();
    if (!call) return;
    this.addBackground(call);
    void this.promiseOf(call);
    this.run(entry, call, request);
  }

  /** Opens a run for callers to share. It looks in the store before it resorts to the method. */
  private start(entry: Entry, request: Request, parent: Run | undefined): Promise<unknown> {
    const call = this.openRun(entry, request);
    const promise = this.promiseOf(call);
    const { policy, self } = request;
    if (entry.kept && !isFresh(entry.expires, now(), graceOf(policy.settingsOf(self)))) {
      this.entries.deleteResult(entry);
    }
    this.join(call, self, parent);
    if (!call.open) return promise;
    const stored = this.entries.read(entry, call);
    if (stored === NONE) this.runAsMiss(entry, call, request);
    else this.serve(stored, entry, call, call, request, () => this.runLater(entry, call, request));
    return promise;
  }

  private runLater(entry: Entry, call: Call, request: Request): void {
    const { entries } = this;
    if (entries.find(entries.keyOf(request)) !== entry && entry.call === call) {
      this.warnOfChangedKey();
      entries.detach(entry, call);
    }
    this.runAsMiss(entry, call, request);
  }

  private runAsMiss(entry: Entry, call: Call, request: Request): void {
    this.miss();
    this.run(entry, call, request);
  }

  /** Answers from the store while a refresh runs, or else from the refresh. */
  private readBeside(
    refresh: Call,
    entry: Entry,
    request: Request,
    parent: Run | undefined,
  ): unknown {
    const call = this.open(request.self, parent, request.policy.layer);
    const { promise } = call;
    this.serve(this.entries.read(entry, call), entry, refresh, call, request, () =>
      call.waitFor(refresh.open ? this.joinRun(refresh, request.self, call) : refresh.promise),
    );
    return promise;
  }

  /** Resolves `call` with what the store has, if that may be served. `run` is the entry's run. */
  private serve(
    stored: unknown,
    entry: Entry,
    run: Call,
    call: Call,
    request: Request,
    onMiss: () => void,
  ): void {
    call.andThen(stored, (found) => {
      // If the key was invalidated or written meanwhile, what was read is out of date.
      if (found === NONE || entry.call !== run) return onMiss();
      // A result that someone else put there is timed from now.
      if (!entry.kept) entry.expires = expiryOf(ttlOf(request, found), now());
      entry.kept = true;
      entry.result = Promise.resolve(found);
      const freshness = freshnessOf(entry.expires, now(), request.policy.settingsOf(request.self));
      if (freshness === 'expired') return onMiss();
      if (freshness === 'stale') this.serveStale(entry, request, run === call);
      else this.hit();
      call.resolve(found);
    });
  }

  private run(
    entry: Entry,
    call: Call,
    request: Request,
    onError = (error: unknown): void => this.fail(entry, call, request, error),
  ): void {
    const { policy, args } = request;
    const onValue = (value: unknown): void => {
      if (call.joined) checkShareable(policy.layer, policy, value);
      this.keep(entry, call, request, call.promise, value);
      call.resolve(value);
    };
    call.execute(policy.next, args, onValue, onError);
  }

  private fail(entry: Entry, call: Call, request: Request, error: unknown): void {
    const { layer } = request.policy;
    const { result } = entry;
    if (!call.callers) {
      if (!isDrop(layer, error)) report(layer, request.self, error, 'error', 'a refresh failed');
      call.promise.catch(noop);
      call.reject(error);
    } else if (result !== NONE && masksError(request, entry.expires, now(), error)) {
      report(layer, request.self, error, 'error', 'a run failed, and a stale result was served');
      emit(layer, 'stale');
      call.resolve(result);
    } else {
      call.reject(error);
    }
  }
}
