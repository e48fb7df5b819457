import { BOOLEAN, checkOptions, type Rules } from '../../core/decorate/options.js';
import type { Scope } from '../model/scope.js';
import type { Token } from '../model/token.js';
import { type Build, type Built, within } from './build.js';
import { missing, request } from './resolve.js';

/** Whether a dependency may be missing. */
export interface InjectOptions {
  /** Gives `undefined` if nothing provides the token. */
  optional?: boolean;
}

export const INJECT_RULES: Rules<InjectOptions> = { optional: BOOLEAN };

/** The value of the token's last provider, as part of the build that asks, if one does. */
export function inject(
  scope: Scope,
  token: Token,
  options: unknown,
  asker: Build | undefined,
): unknown {
  const { optional } = checkOptions({ label: 'inject' }, options, INJECT_RULES);
  return within(asker, () => request(scope.edgeTo({ token, optional }), 'inject') as Built).value;
}

/** The values of all the token's providers. */
export function injectAll(scope: Scope, token: Token, asker: Build | undefined): unknown[] {
  return within(asker, () => {
    if (scope.disposed) missing(scope.edgeTo({ token }));
    return scope
      .findAll(token)
      .map((binding) => (request({ token, scope, binding }, 'injectAll') as Built).value);
  });
}
