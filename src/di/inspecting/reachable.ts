import { declaredEdges, targetsOf } from '../model/edges.js';
import type { Binding, Scope } from '../model/scope.js';

/** Every binding that can be reached from a scope. Derived names count only where they are used. */
export function reachableFrom(scope: Scope): Binding[] {
  const provided = scope.tokens
    .flatMap((token) => scope.findAll(token))
    .filter(({ provider }) => provider.kind !== 'alias' || !provider.derivedFrom);
  const bindings = new Set(provided);
  for (const binding of bindings)
    for (const each of targetsOf(declaredEdges(binding))) bindings.add(each);
  return [...bindings];
}
