import type { Dependency } from '../model/parameters.js';
import type { Provider } from '../model/provider.js';
import type { Scope } from '../model/scope.js';
import { nameOf, TOKEN } from '../model/token.js';

export const CYCLE = 'These depend on each other; inject one of them as a field';

/** Why a dependency has nothing to resolve to. */
export function absence(scope: Scope, { token, problem }: Dependency): string {
  if (scope.disposed) return 'The container has been disposed of';
  if (TOKEN[1](token)) return `Nothing provides ${nameOf(token!)}`;
  return problem ?? `A token must be ${TOKEN[0]}`;
}

/** Why a derived name cannot be injected, if it cannot. */
export function ambiguity({ token, derivedFrom }: Provider): string | undefined {
  return derivedFrom && derivedFrom.length > 1
    ? `${nameOf(token)} is ambiguous, as ${derivedFrom.length} classes have that name; inject the class`
    : undefined;
}
