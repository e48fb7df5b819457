import { shared } from '../../core/shared.js';

/** The objects that were provided as values. They stay their user's, whichever factory gives them. */
export const providedValues: WeakSet<object> = /* @__PURE__ */ shared(
  'di.provided',
  () => new WeakSet(),
);
