export { Observe } from './observe.js';
export type { ChangeListener, ObserveOptions } from './tracker.js';
export { Watch } from './watch.js';
