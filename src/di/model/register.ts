import { markAdopted } from '../../core/classes/adoption.js';
import { check, checkOptions, CLASS, FUNCTION } from '../../core/decorate/options.js';
import type { Class } from '../../core/types.js';
import { isObject } from '../../core/values.js';
import { providedValues } from './provided.js';
import {
  type AliasProvider,
  type ClassProvider,
  type FactoryProvider,
  MULTI_RULES,
  type Provider,
  PROVIDER_RULES,
} from './provider.js';
import type { Scope } from './scope.js';
import { TOKEN, type Token } from './token.js';

// Each of these checks what a user gave, and adds one kind of provider to a scope.

/** The method or decorator that errors name. */
interface Site {
  readonly label: string;
}

function register<P extends Provider>(site: Site, scope: Scope, provider: P): P {
  check(site, 'the token', provider.token, TOKEN);
  scope.add(provider);
  return provider;
}

export function registerValue(
  site: Site,
  scope: Scope,
  token: Token,
  value: unknown,
  given: unknown,
): void {
  const options = checkOptions(site, given, MULTI_RULES);
  if (isObject(value)) providedValues.add(value);
  register(site, scope, { kind: 'value', token, value, lifetime: 'singleton', ...options });
}

export function registerClass(
  site: Site,
  scope: Scope,
  token: Token,
  Class: Class,
  given: unknown,
): ClassProvider {
  check(site, 'the class', Class, CLASS);
  markAdopted(Class.prototype);
  const options = checkOptions(site, given, PROVIDER_RULES);
  return register(site, scope, { kind: 'class', token, Class, lifetime: 'singleton', ...options });
}

export function registerFactory(
  site: Site,
  scope: Scope,
  token: Token,
  factory: FactoryProvider['factory'],
  given: unknown,
): void {
  check(site, 'the factory', factory, FUNCTION);
  const options = checkOptions(site, given, PROVIDER_RULES);
  register(site, scope, { kind: 'factory', token, factory, lifetime: 'singleton', ...options });
}

export function registerAlias(
  site: Site,
  scope: Scope,
  token: Token,
  other: Token,
  given?: unknown,
): AliasProvider {
  check(site, 'the other token', other, TOKEN);
  const { multi } = checkOptions(site, given, MULTI_RULES);
  return register(site, scope, {
    kind: 'alias',
    token,
    deps: [other],
    lifetime: 'transient',
    multi,
  });
}
