import { shared } from '../core/shared.js';
import type { AnyClass, FieldArguments, Member, PropertyDecorator } from '../core/types.js';
import { DIContainer } from './container.js';
import { injectDecorator } from './decorators/inject.js';
import { provideDecorator } from './decorators/provide.js';
import { singletonDecorator, type SingletonOptions } from './decorators/singleton.js';
import type { ProviderOptions } from './model/provider.js';
import type { Token } from './model/token.js';
import type { InjectOptions } from './resolving/inject.js';

/** The container of the top-level `@Inject`, `@Provide` and `@Singleton`. */
export const defaultContainer: DIContainer = /* @__PURE__ */ shared(
  'di.container',
  () => new DIContainer(),
);

/** Injects a constructor parameter, or a field when it is read, from `defaultContainer`. */
export function Inject(
  token?: Token,
  options?: InjectOptions,
): PropertyDecorator & ParameterDecorator;
/** Injects a field when it is read, from `defaultContainer`. */
export function Inject(...field: FieldArguments): void;
/** Injects a constructor parameter, or a field when it is read, from `defaultContainer`. */
export function Inject(target: object, member: Member | undefined, index?: number): void;
export function Inject(...input: unknown[]): unknown {
  return injectDecorator(defaultContainer.scope, true, input);
}

/** Provides a class, a field's value or a method in `defaultContainer`. It always needs parentheses. */
export function Provide(
  token?: Token,
  options?: ProviderOptions,
): ClassDecorator & PropertyDecorator;
export function Provide(...input: unknown[]): unknown {
  return provideDecorator(defaultContainer.scope, input);
}

/** Provides a class in `defaultContainer`, under itself and under a name. */
export function Singleton(target: AnyClass): void;
/** Provides a class in `defaultContainer`, under itself and under a name. */
export function Singleton(name?: string | number, options?: SingletonOptions): ClassDecorator;
/** Provides a class in `defaultContainer`, under itself and under a name. */
export function Singleton(options: SingletonOptions): ClassDecorator;
export function Singleton(...input: unknown[]): unknown {
  return singletonDecorator(defaultContainer.scope, input);
}
