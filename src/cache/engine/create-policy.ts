import { refuseObservables } from '../../core/call/promises.js';
import { config } from '../../core/config.js';
import type { Invoke, Layer } from '../../core/decorate/layer.js';
import { checkOptions, COUNT, misuse, PERIOD } from '../../core/decorate/options.js';
import { type Setting, setting, settingsFor } from '../../core/decorate/settings.js';
import { createStates, isSingle } from '../../core/owners.js';
import { leaseFrom } from '../../core/remote.js';
import type {
  CacheOptions,
  FreshnessOptions,
  LocalOptions,
  RemoteCacheOptions,
} from '../options.js';
import type { CacheGroup, CachePolicy, CacheSettings } from './policy.js';
import { createTagSources } from './tags.js';

/** The options of any decorator that shares results. Each has only some of them. */
export interface AllCacheOptions
  extends
    CacheOptions<unknown, unknown[], unknown, Setting>,
    FreshnessOptions<unknown, unknown, Setting>,
    RemoteCacheOptions<Setting> {
  store?: unknown;
  storage?: unknown;
}

/** What a decorator decides where its options do not. */
export interface PolicyDefaults {
  /** Whether it awaits its method, and so always gives a promise. */
  readonly awaits?: boolean;
  /** Default: for ever. */
  readonly ttl?: number;
  /** For members that share one cache. */
  readonly group?: CacheGroup;
}

const LOCAL_RULES = { ttl: setting(PERIOD), max: setting(COUNT) };

function createSettings(layer: Layer, options: AllCacheOptions): CachePolicy['settingsOf'] {
  // A store that is no function of the instance serves all instances.
  const single = isSingle(layer) || typeof (options.store ?? options.storage) === 'object';
  const tier =
    options.local && checkOptions<LocalOptions<Setting>>(layer, options.local, LOCAL_RULES);
  const numbersOf = settingsFor(layer, options, single);
  const localOf = tier && settingsFor(layer, tier, single, LOCAL_RULES);
  const read = (self: unknown): CacheSettings => {
    const { max, stale = 0, staleIfError = 0, maxWait, ...rest } = numbersOf(self);
    const local = localOf?.(self);
    const lease = leaseFrom(rest.lease);
    return {
      max: local?.max ?? max ?? 10_000,
      stale,
      staleIfError,
      lease,
      maxWait: Math.ceil(maxWait ?? 3 * lease),
      local,
    };
  };
  const { max, stale, staleIfError, lease, maxWait } = options;
  const numbers = [max, stale, staleIfError, lease, maxWait, tier?.ttl, tier?.max];
  return createStates(single || !numbers.some((each) => typeof each === 'function'), read).of;
}

/** Checks how a member's options go together, and gives them in the form that engines read. */
export function createPolicy(
  layer: Layer,
  options: AllCacheOptions,
  below: Invoke,
  { awaits, ttl = Infinity, group }: PolicyDefaults,
): CachePolicy {
  if ((options.stale || options.staleIfError) && options.ttl === undefined) {
    misuse(layer, 'without a ttl nothing goes stale; add one');
  }
  group?.layers.push(layer);
  const hasStore = !!(options.store ?? options.storage);
  return {
    layer,
    next: awaits ? refuseObservables(layer, below) : below,
    group: group ?? { layers: [layer], clearedAt: 0, isAsync: undefined },
    shared: !!group || hasStore || (!!layer.target && isSingle(layer)),
    ttl: options.ttl ?? ttl,
    keepIf: options.keepIf,
    clone: options.clone,
    tagSources: createTagSources(layer, options.tags),
    namespace: options.namespace,
    version: options.version?.toString(),
    settingsOf: createSettings(layer, options),
    isPartitioned: () => !!config.partition && options.partition !== false,
  };
}
