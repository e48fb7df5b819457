import { createLayer } from '../../core/decorate/layer.js';
import { ResolutionError } from '../../core/errors/resolution.js';
import { report } from '../../core/events.js';
import type { Provider } from '../model/provider.js';
import type { Binding, Edge } from '../model/scope.js';
import { nameOf, TOKEN } from '../model/token.js';
import { ancestry, type Build, context } from './build.js';

// What can be wrong, in the same words for `inject` and for `validate`.

export const CYCLE = 'These depend on each other; inject one of them as a field';
export const CAPTURE = 'A singleton would capture a scoped dependency; make it scoped too';

/** Why an edge leads nowhere, unless it may. */
export function absence({ scope, token, optional, hint }: Edge): string | undefined {
  if (scope.disposed) return 'The container has been disposed of';
  if (optional) return undefined;
  if (TOKEN[1](token)) return `Nothing provides ${nameOf(token!)}${hint ? ` (${hint})` : ''}`;
  return hint ?? `A token must be ${TOKEN[0]}`;
}

/** Why a derived name cannot be injected, if it cannot. */
export function ambiguity(provider: Provider): string | undefined {
  const count = (provider.kind === 'alias' && provider.derivedFrom?.length) || 1;
  return count > 1
    ? `${nameOf(provider.token)} is ambiguous, as ${count} classes have that name; inject the class`
    : undefined;
}

/** A binding as errors and graphs show it. */
export function nameOfBinding({ provider }: Binding): string {
  return nameOf(provider.token);
}

/** An edge as a path shows it: its field, if it is one, and its token, if it has one. */
export function stepsOf({ token }: Pick<Edge, 'token'>, field?: string): string[] {
  return [...(field ? [field] : []), ...(TOKEN[1](token) ? [nameOf(token!)] : [])];
}

/** A problem as a sentence, with the whole path that led to it. */
export function describe(problem: string, path: readonly string[]): string {
  return path.length > 1 ? `${problem}: ${path.join(' -> ')}` : `${problem}.`;
}

/** The error for a problem with a build, or with what lies some `steps` beyond it. */
export function failure(
  problem: string,
  steps: string[] = [],
  build: Build | undefined = context.current,
): ResolutionError {
  const path = ancestry(build)
    .reverse()
    .flatMap(({ binding, field }) => stepsOf(binding.provider, field));
  return new ResolutionError(describe(problem, [...path, ...steps]));
}

const reporter = /* @__PURE__ */ createLayer('DIContainer');

/** Reports the failure of work that has no caller. */
export function reportFailure(error: unknown): void {
  report(reporter, undefined, error);
}
