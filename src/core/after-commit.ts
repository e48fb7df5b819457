import { trySync, tryAsync } from './call/callbacks.js';
import { config } from './config.js';
import type { Layer } from './decorate/layer.js';
import { noop } from './values.js';

/** Whether the program's `bypass` is on. One that fails is taken to be, as that forgets more. */
export function isInBypass(layer: Layer): boolean {
  return !!config.bypass && !!trySync(layer, config.bypass, undefined, [], true);
}

/** Hands an invalidation to `afterCommit`, since others may cache the old value until the commit. */
export function repeatAfterCommit(layer: Layer, invalidate: () => unknown): void {
  // A store reports its own failure, and a commit hook has no use for it.
  const task = (): Promise<void> => Promise.resolve(invalidate()).then(noop, noop);
  if (config.afterCommit) tryAsync(layer, config.afterCommit, undefined, [task]);
}
