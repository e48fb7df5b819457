import type { Layer } from './decorate/layer.js';
import { shared } from './shared.js';
import type { Stats } from './state.js';
import { WeakList } from './weak.js';

/** Something that remembers failures or starts: a member's circuits, or its rate windows. */
export interface Resettable {
  readonly layer?: Layer;
  reset(): unknown;
  stats?(): Partial<Stats>;
}

/** All that `resetAll` has to reach. */
export const resettables: WeakList<Resettable> = /* @__PURE__ */ shared(
  'resettables',
  () => new WeakList(),
);
