import { isInBypass, repeatAfterCommit } from '../../core/after-commit.js';
import { copyOf, copyOfResult } from '../../core/call/sharing.js';
import { misuse } from '../../core/decorate/options.js';
import type { Pending, State, Stats } from '../../core/state.js';
import { isThenable, noop } from '../../core/values.js';
import { inPartition } from '../../keys/key.js';
import { isUnchanged, tokenize } from '../../keys/tokens.js';
import type { CachePolicy, Engine, Request } from './policy.js';
import { CATCH_UP, dropTags, registry } from './registry.js';
import { completeRuns } from './sync-run.js';

/** The entrance's way from a call to its request. */
export type RequestOf = (self: unknown, args: unknown[]) => Request;

/** Clears the caches of all of a member's owners. */
export function clearEverywhere(
  { layer, group }: CachePolicy,
  clearStores?: () => unknown,
): unknown {
  const clear = (): unknown => {
    group.clearedAt = ++registry.epoch;
    return Promise.all([dropTags([CATCH_UP]), clearStores?.()]);
  };
  if (isInBypass(layer)) repeatAfterCommit(layer, clear);
  return clear();
}

/** The verbs of `control` on one engine. They go through the entrance, as calls do. */
export class CacheControl implements State {
  readonly refresh: State['refresh'];
  readonly set: State['set'];

  constructor(
    private readonly engine: Engine,
    private readonly requestOf: RequestOf,
    private readonly traits: { keeps: boolean; clones: boolean },
  ) {
    if (!traits.keeps) return;
    this.refresh = (self, args) => this.runAnew(requestOf(self, args));
    this.set = (self, args, value) => this.write(requestOf(self, args), value);
  }

  clear(): unknown {
    const { engine } = this;
    if (isInBypass(engine.layer)) repeatAfterCommit(engine.layer, () => engine.clear());
    return engine.clear();
  }

  invalidate(self: unknown, args: unknown[]): unknown {
    const request = this.requestOf(self, args);
    // A caller who passed `{ signal }` after these arguments has left `{}` in the key.
    const withOptions = request.policy.layer.signalArguments && this.requestOf(self, [...args, {}]);
    const requests =
      withOptions && withOptions.key.length > request.key.length ? [withOptions] : [];
    return Promise.all([request, ...requests].map((each) => this.invalidateRequest(each)));
  }

  peek(self: unknown, args: unknown[]): { result: unknown } | undefined {
    const request = this.requestOf(self, args);
    const found = this.engine.peek(request);
    // During a bypass, a call would not get a promise from the cache either.
    if (!found || (request.bypassed && isThenable(found.result))) return undefined;
    return { result: this.copyFor(request, found.result) };
  }

  settle(self: unknown, args: unknown[]): Promise<unknown> | undefined {
    const request = this.requestOf(self, args);
    const run = this.engine.pendingRun(request);
    return run && (this.copyFor(request, run.promise) as Promise<unknown>);
  }

  cancel(): void {
    this.engine.cancel();
  }

  dispose(instance: object): void {
    this.engine.dispose(instance);
  }

  pending(instance?: object): Pending[] {
    return this.engine.pending(instance);
  }

  stats(): Partial<Stats> {
    return this.engine.stats();
  }

  private invalidateRequest(request: Request): unknown {
    const { engine } = this;
    const { layer } = request.policy;
    if (request.bypassed || isInBypass(layer)) {
      const key = inPartition(request.partition, request.key);
      const snapshot = tokenize(layer, key);
      // An argument that has changed by the commit no longer says which key was meant.
      repeatAfterCommit(layer, () =>
        isUnchanged(layer, key, snapshot) ? engine.invalidate(request) : engine.clear(),
      );
    }
    return engine.invalidate(request);
  }

  /** What a transaction writes must not be cached before its commit, so it invalidates instead. */
  private runAnew(request: Request): unknown {
    const { engine } = this;
    const { policy, self, args, bypassed } = request;
    // A store reports its own failure.
    if (bypassed) Promise.resolve(this.invalidateRequest(request)).catch(noop);
    const answer = (): unknown =>
      bypassed ? engine.bypass(request, undefined) : engine.refresh(request);
    return this.copyFor(request, completeRuns(answer, policy.next)(self, args, undefined));
  }

  private write(request: Request, value: unknown): unknown {
    const { policy, self } = request;
    if (isThenable(value)) misuse(policy.layer, 'set() takes a value; await the promise first');
    if (request.bypassed) return this.invalidateRequest(request);
    return this.engine.set(request, this.traits.clones ? copyOf(policy, self, value) : value);
  }

  private copyFor({ policy, self }: Request, result: unknown): unknown {
    return this.traits.clones ? copyOfResult(policy.layer, policy, self, result) : result;
  }
}
