import { isInBypass, repeatAfterCommit } from '../core/after-commit.js';
import { createLayer, type Layer } from '../core/decorate/layer.js';
import { check } from '../core/decorate/options.js';
import { resettables } from '../core/resettable.js';
import { noop } from '../core/values.js';
import { CATCH_UP, dropTags, registry } from './engine/registry.js';

const INVALIDATE_TAGS = /* @__PURE__ */ createLayer('invalidateTags');
const CLEAR_CACHES = /* @__PURE__ */ createLayer('clearCaches');

/** Invalidates tags in this process and in every open remote store, and again after a commit. */
export function invalidateEverywhere(layer: Layer, tags: readonly string[]): Promise<void> {
  const invalidate = (): Promise<void> => dropTags(tags, [...registry.stores]).then(noop);
  if (isInBypass(layer)) repeatAfterCommit(layer, invalidate);
  return invalidate();
}

/** Forgets all that carries any of these tags: in memory at once, in stores when it resolves. */
export function invalidateTags(...tags: string[]): Promise<void> {
  for (const tag of tags) {
    check(INVALIDATE_TAGS, 'a tag', tag, ['a string', () => typeof tag === 'string']);
  }
  return invalidateEverywhere(INVALIDATE_TAGS, tags);
}

function clearMemory(): void {
  registry.clearedAt = ++registry.epoch;
  // A store's failure has been reported already.
  dropTags([CATCH_UP]).catch(noop);
}

/** Forgets every result and pending run that any decorator holds in memory. */
export function clearCaches(): void {
  if (isInBypass(CLEAR_CACHES)) repeatAfterCommit(CLEAR_CACHES, clearMemory);
  clearMemory();
}

/** Closes every circuit, forgets every rate window, and clears the caches in memory: for `afterEach`. */
export function resetAll(): void {
  clearMemory();
  for (const state of resettables.items()) state.reset();
}
