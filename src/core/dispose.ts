import { abortTogether } from './call/run.js';
import { layerOn, layersOf, stackOf } from './decorate/layer.js';
import { check } from './decorate/options.js';
import { ownerOf } from './owners.js';
import type { State } from './state.js';
import { isObject } from './values.js';

/** A state that `dispose` or `drain` acts on. `instance` is unset if all its calls are meant. */
interface Reached {
  readonly state: State;
  readonly instance?: object;
  readonly owned: boolean;
}

/** The states that exist for an instance, a class's static members, or a function form. */
export function statesOf(target: object): Reached[] {
  const instance = ownerOf(target);
  const ofMembers = layersOf(instance).flatMap(({ states }) => {
    const state = states?.existing(instance);
    return state ? { state, instance, owned: !states!.single } : [];
  });
  const ofForms = stackOf(layerOn(instance)).flatMap(({ states, target }) => {
    const state = target ? undefined : states?.existing(instance);
    return state ? { state, owned: true } : [];
  });
  return [...ofMembers, ...ofForms];
}

/**
 * Cancels everything pending on an instance and drops the caches it owns. From shared state it only
 * withdraws its own calls. It also takes a class, for its static members, or a function form.
 */
export function dispose(instance: object): void {
  check({ label: 'dispose' }, 'its argument', instance, ['an instance', isObject]);
  abortTogether(() => {
    for (const reached of statesOf(instance)) {
      if (!reached.instance) reached.state.cancel?.();
      reached.state.dispose?.(reached.instance ?? instance, reached.owned);
    }
  });
}
