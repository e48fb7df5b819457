import { ResolutionError } from '../../core/errors/resolution.js';
import { declaredEdges, directEdges, targetsOf } from '../model/edges.js';
import type { Binding, Scope } from '../model/scope.js';
import { captures } from '../resolving/captures.js';
import {
  absence,
  ambiguity,
  CYCLE,
  describe,
  nameOfBinding,
  stepsOf,
} from '../resolving/problems.js';
import { reachableFrom } from './reachable.js';

function absences(binding: Binding): string[] {
  return declaredEdges(binding).flatMap((edge) => {
    const problem = edge.binding ? ambiguity(edge.binding.provider) : absence(edge);
    return problem ? describe(problem, [nameOfBinding(binding), ...stepsOf(edge)]) : [];
  });
}

/** The cycles that a binding leads to, but for those through a binding in `visited`. */
function cycles(start: Binding, visited: Set<Binding>): string[] {
  const found: string[] = [];
  const path = new Set<Binding>();
  const visit = (binding: Binding): void => {
    if (path.has(binding)) {
      const steps = [...path, binding];
      found.push(describe(CYCLE, steps.slice(steps.indexOf(binding)).map(nameOfBinding)));
    }
    if (visited.has(binding)) return;
    visited.add(binding);
    path.add(binding);
    for (const next of targetsOf(directEdges(binding))) visit(next);
    path.delete(binding);
  };
  visit(start);
  return found;
}

/** Throws one error that lists all that is wrong. It builds nothing. */
export function validate(scope: Scope): void {
  const visited = new Set<Binding>();
  const problems = new Set(
    reachableFrom(scope).flatMap((binding) => [
      ...absences(binding),
      ...cycles(binding, visited),
      ...captures(binding, declaredEdges),
    ]),
  );
  if (problems.size)
    throw new ResolutionError(['The container is not valid:', ...problems].join('\n- '));
}
