import type { Layer } from '../core/decorate/layer.js';
import { createStates, type State } from '../core/states.js';
import { allArguments, keyedBy, type PartsOf } from '../keys/table.js';
import type { Settings, Tags, Ttl } from './options.js';
import { CATCH_UP, dropTag, registry } from './registry.js';

/** What all the caches of one member have in common. */
export interface Policy {
  readonly layers: Layer[];
  readonly partsOf: PartsOf;
  readonly ttl: Ttl;
  readonly max: number;
  readonly tags: Tags<unknown, unknown[]> | undefined;
  /** How long after expiry a result is still of some use. */
  readonly grace: number;
  /** The epoch at which they were last cleared together. */
  clearedAt: number;
}

/** The policy that a layer's options describe. `defaults` stand in for what they leave out. */
export function createPolicy(layer: Layer, defaults: Partial<Policy> = {}): Policy {
  const settings: Settings = layer.options;
  return {
    layers: [layer],
    partsOf: keyedBy(settings, defaults.partsOf ?? allArguments),
    ttl: settings.ttl ?? defaults.ttl ?? Infinity,
    max: settings.max ?? 10_000,
    tags: settings.tags,
    grace: defaults.grace ?? 0,
    clearedAt: 0,
  };
}

/** Gives a layer states that can all be cleared at once, and returns the way to a caller's state. */
export function keepClearable<S extends State>(
  layer: Layer,
  policy: Policy,
  single: boolean,
  create: (self: unknown) => S,
): (self: unknown) => S {
  const states = createStates(single, create);
  states.clearAll = () => {
    policy.clearedAt = ++registry.epoch;
    return dropTag(CATCH_UP);
  };
  layer.states = states;
  return states.of;
}
