import { warn } from '../../core/warnings.js';
import { knownEdges, targetsOf } from '../model/edges.js';
import type { Binding, Edge } from '../model/scope.js';
import { pathsFrom } from '../model/traversal.js';
import { CAPTURE, describe, nameOfBinding } from './problems.js';

/**
 * A sentence for each scoped dependency that a binding would hold beyond its scope. A transient
 * lives as long as what it is injected into, so the search goes on through those.
 */
export function captures(holder: Binding, edgesOf: (binding: Binding) => Edge[]): string[] {
  if (holder.provider.lifetime !== 'singleton') return [];
  const held = (binding: Binding): Binding[] =>
    binding === holder || binding.provider.lifetime === 'transient'
      ? targetsOf(edgesOf(binding))
      : [];
  return pathsFrom(holder, held, ({ provider }) => provider.lifetime === 'scoped').map((path) =>
    describe(CAPTURE, path.map(nameOfBinding)),
  );
}

/** Warns of what a binding that was just built has captured, once for a container and its scopes. */
export function warnOfCaptures(binding: Binding): void {
  for (const problem of captures(binding, knownEdges))
    warn({ label: 'DIContainer', stack: binding.scope.lineage.at(-1) }, problem, problem);
}
