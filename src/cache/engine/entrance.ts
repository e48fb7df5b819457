import { rejectOnThrow } from '../../core/call/promises.js';
import { cloneResults, isBypassed, partitionOf } from '../../core/call/sharing.js';
import type { Invoke, Layer } from '../../core/decorate/layer.js';
import type { States } from '../../core/state.js';
import { allArguments, checkedArguments, type DefaultKey, keyFor } from '../../keys/key.js';
import { CacheControl, clearEverywhere, type RequestOf } from './cache-control.js';
import { type AllCacheOptions, createPolicy, type PolicyDefaults } from './create-policy.js';
import type { CachePolicy, Engine } from './policy.js';
import { completeRuns } from './sync-run.js';

/** The engines of a member, by owner. */
export interface Engines extends Omit<States<Engine>, 'clearAll'> {
  /** Clears them all, where that takes more than clearing what is in this process. */
  readonly clearAll?: () => unknown;
}

/** What is particular to one decorator that shares results. */
export interface CacheKind extends PolicyDefaults {
  /** Default: all the arguments. */
  readonly defaultKey?: DefaultKey;
  /** Whether it has no `bypass`, nor heeds the program's. */
  readonly neverBypassed?: boolean;
  /** Whether it keeps nothing, so that there is nothing to `refresh` or `set`. */
  readonly sharesOnly?: boolean;
  /** Whether its engine gives each caller a copy by itself, as its results are not plain values. */
  readonly clonesItself?: boolean;
  readonly createEngines: (policy: CachePolicy) => Engines;
}

/**
 * The one way into every decorator that shares results. Here, and nowhere else, a call gets its key and
 * partition, and it is decided whether it may use the cache at all.
 */
export function shareResults(
  layer: Layer,
  options: AllCacheOptions,
  below: Invoke,
  kind: CacheKind,
): Invoke {
  const policy = createPolicy(layer, options, below, kind);
  const engines = kind.createEngines(policy);
  const argumentsOf = (options.key ?? kind.defaultKey) ? checkedArguments : undefined;
  const keyOf = keyFor(layer, options, kind.defaultKey ?? allArguments, argumentsOf);
  const requestOf: RequestOf = (self, args) => ({
    policy,
    self,
    args,
    key: keyOf(self, args),
    partition: partitionOf(layer, options),
    bypassed: !kind.neverBypassed && isBypassed(layer, options, self, args),
    tags: undefined,
  });

  const controlOf = (engine: Engine): CacheControl =>
    new CacheControl(engine, requestOf, { keeps: !kind.sharesOnly, clones: !kind.clonesItself });
  layer.states = {
    single: engines.single,
    of: (self) => controlOf(engines.of(self)),
    existing(self) {
      const engine = engines.existing(self);
      return engine && controlOf(engine);
    },
    clearAll: () => clearEverywhere(policy, engines.clearAll),
  };

  const engineOf = engines.of;
  const answer: Invoke = (self, args, parent) => {
    const request = requestOf(self, args);
    const engine = engineOf(self);
    return request.bypassed ? engine.bypass(request, parent) : engine.answer(request, parent);
  };
  if (kind.clonesItself) return answer;
  return kind.awaits
    ? rejectOnThrow(layer, cloneResults(layer, options, answer))
    : cloneResults(layer, options, completeRuns(answer, policy.next));
}
