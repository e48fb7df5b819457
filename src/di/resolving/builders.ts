import { type Adopter, adoptersOf } from '../../core/classes/adoption.js';
import { ownerOf } from '../../core/owners.js';
import { shared } from '../../core/shared.js';
import { providedValues } from '../model/provided.js';
import type { Binding, Scope } from '../model/scope.js';
import { ancestry, currentBuild } from './build.js';

// An object's injected fields resolve from the scope that built it.

/** Kept only for objects with decorated members. `undefined` says that no container built it. */
const builders = /* @__PURE__ */ shared(
  'di.builders',
  () => new WeakMap<object, Scope | undefined>(),
);

function adoptersFor(binding: Binding, instance: object): readonly Adopter[] {
  const { provider } = binding;
  const prototype: object = Object.getPrototypeOf(instance) ?? {};
  if (provider.kind === 'class') return (provider.adopters ??= adoptersOf(prototype));
  return adoptersOf((binding.prototype = prototype));
}

/** Hands what a binding built to its decorated members, and says whether it has any. */
export function adopt(binding: Binding, instance: object): boolean {
  const adopters = adoptersFor(binding, instance);
  if (!adopters.length) return false;
  binding.scope.hasAdopted = true;
  // A factory may pass on what another built, or take from a pool what another scope gave back.
  const builder = builders.get(ownerOf(instance));
  if (builder && !builder.disposer?.disposal) return true;
  if (!providedValues.has(instance)) builders.set(ownerOf(instance), binding.scope);
  for (const adopter of adopters) adopter(instance);
  return true;
}

/**
 * The scope that built an object. One that is not known yet is taken to be under construction by
 * the build that is running. That is not remembered: an older object would stay with one scope.
 */
export function builderOf(self: object): Scope | undefined {
  if (builders.has(self)) return builders.get(self);
  const builds = ancestry(currentBuild());
  if (!builds.length || typeof self === 'function' || providedValues.has(self)) {
    builders.set(self, undefined);
    return undefined;
  }
  const own = builds.find(
    ({ binding: { provider } }) => provider.kind === 'class' && provider.Class === self.constructor,
  );
  return (own ?? builds[0]).binding.scope;
}
