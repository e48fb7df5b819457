import { checkOptions, FUNCTION, type Rules } from './decorate/options.js';
import type { DecoratorEvent } from './event.js';
import { shared } from './shared.js';

/** What `configure` takes. */
export interface Configuration {
  /** Whose call this is: a tenant's id, say. No result crosses partitions. `undefined` is none. */
  partition?: () => unknown;
  /** While it returns true, as in a transaction, calls neither read, join, merge nor write. */
  bypass?: () => unknown;
  /** Gets each invalidation that was made during a bypass, to run it again after the commit. */
  afterCommit?: (task: () => Promise<void>) => unknown;
  /** Gets failures that have no caller, where the decorator has no `onError`. */
  onError?: (error: unknown, event: DecoratorEvent) => unknown;
}

const RULES: Rules<Configuration> = {
  partition: FUNCTION,
  bypass: FUNCTION,
  afterCommit: FUNCTION,
  onError: FUNCTION,
};

const unset = (): Configuration => ({
  partition: undefined,
  bypass: undefined,
  afterCommit: undefined,
  onError: undefined,
});

/** What is in force. */
export const config: Readonly<Configuration> = /* @__PURE__ */ shared('config', unset);

/** Sets how the whole program shares results. Later calls merge; each returns its undo. */
export function configure(configuration: Configuration): () => void {
  const given = checkOptions({ label: 'configure' }, configuration, RULES);
  const all = shared('configurations', () => new Set<Configuration>());
  const merge = (): void => void Object.assign(config, unset(), ...all);
  all.add(given);
  merge();
  return () => {
    all.delete(given);
    merge();
  };
}
