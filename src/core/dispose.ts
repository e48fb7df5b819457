import { layerOn, layersOf, stackOf } from './decorate/layer.js';
import { check } from './decorate/options.js';
import { isObject } from './values.js';

/**
 * Cancels everything pending on an instance and drops the caches it owns. From shared state it only
 * withdraws its own calls. It also takes a class, for its static members, or a function form.
 */
export function dispose(instance: object): void {
  check({ label: 'dispose' }, 'its argument', instance, ['an instance', isObject]);
  for (const { states } of layersOf(instance)) {
    states?.existing(instance)?.dispose?.(instance, !states.single);
  }
  for (const { states, target } of stackOf(layerOn(instance))) {
    const state = target ? undefined : states?.existing(instance);
    state?.cancel?.();
    state?.dispose?.(instance, true);
  }
}
