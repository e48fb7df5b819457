export { Observe } from './observe.js';
export type { ChangeListener, ObserveOptions } from './options.js';
export { Watch } from './watch.js';
