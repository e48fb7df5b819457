import { markAdopted } from '../../core/classes/adoption.js';
import type { Layer } from '../../core/decorate/layer.js';
import { BOOLEAN, check, checkOptions, CLASS } from '../../core/decorate/options.js';
import type { Class } from '../../core/types.js';
import { disown } from './disposables.js';
import { type MultiOptions, Provider, PROVIDER_RULES, type ProviderOptions } from './provider.js';
import type { Scope } from './scope.js';
import { TOKEN, type Token } from './token.js';

type Site = Pick<Layer, 'label'>;

/** Checks a registration, lets `define` complete its provider, and adds that to the scope. */
export function register(
  site: Site,
  scope: Scope,
  token: Token,
  options: ProviderOptions,
  define: (provider: Provider) => void,
): Provider {
  check(site, 'the token', token, TOKEN);
  const provider = new Provider(token, scope, options);
  define(provider);
  scope.add(provider);
  return provider;
}

export function registerValue(
  site: Site,
  scope: Scope,
  token: Token,
  value: unknown,
  given?: unknown,
): void {
  const options = checkOptions<MultiOptions>(site, given, { multi: BOOLEAN });
  disown(value);
  register(site, scope, token, options, ({ cell }) => Object.assign(cell, { built: true, value }));
}

export function registerClass(
  site: Site,
  scope: Scope,
  token: Token,
  Class: Class,
  given: unknown,
): Provider {
  check(site, 'the class', Class, CLASS);
  markAdopted(Class.prototype);
  const options = checkOptions(site, given, PROVIDER_RULES);
  return register(site, scope, token, options, (provider) => (provider.Class = Class));
}

/** An alias keeps nothing itself, so it follows whatever the asking scope has for `other`. */
export function registerAlias(
  site: Site,
  scope: Scope,
  token: Token,
  other: Token,
  given?: unknown,
): Provider {
  check(site, 'the other token', other, TOKEN);
  const { multi } = checkOptions<MultiOptions>(site, given, { multi: BOOLEAN });
  return register(site, scope, token, { multi, lifetime: 'transient', deps: [other] }, () => {});
}
