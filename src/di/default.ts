import { onReplacement } from '../core/classes/construction.js';
import { bareOrCalled } from '../core/decorate/forms.js';
import type { Layer } from '../core/decorate/layer.js';
import { BOOLEAN, checkOptions, type Rules, TEXT } from '../core/decorate/options.js';
import { shared } from '../core/shared.js';
import type { AnyClass, Class, Member } from '../core/types.js';
import { DIContainer } from './container.js';
import { injectDecorator, type InjectOptions } from './decorators/inject.js';
import { provideDecorated, provideDecorator } from './decorators/provide.js';
import { PROVIDER_RULES, type ProviderOptions } from './model/provider.js';
import { registerAlias } from './model/register.js';
import { forwardToInstance } from './decorators/statics.js';
import type { Token } from './model/token.js';

/** The options of `@Singleton`. */
export interface SingletonOptions extends Pick<ProviderOptions, 'deps'> {
  /** A second token for the class. Default: its name, as written and with a lower-case initial. */
  name?: string;
  /** Also offers the instance's members as statics of the class. */
  statics?: boolean;
}

const SINGLETON_RULES: Rules<SingletonOptions> = {
  name: TEXT,
  statics: BOOLEAN,
  deps: PROVIDER_RULES.deps,
};

/** The container of the top-level `@Inject`, `@Provide` and `@Singleton`. */
export const defaultContainer: DIContainer = /* @__PURE__ */ shared(
  'container',
  () => new DIContainer(),
);

/** Injects a constructor parameter, or a field when it is read, from `defaultContainer`. */
export function Inject(
  token?: Token,
  options?: InjectOptions,
): PropertyDecorator & ParameterDecorator;
/** Injects a constructor parameter, or a field when it is read, from `defaultContainer`. */
export function Inject(target: object, member: Member | undefined, index?: number): void;
export function Inject(...input: unknown[]): unknown {
  return injectDecorator(defaultContainer.scope, true, input);
}

/** Provides a class, or a field's value, in `defaultContainer`. It always needs parentheses. */
export function Provide(
  token?: Token,
  options?: ProviderOptions,
): ClassDecorator & PropertyDecorator;
export function Provide(...input: unknown[]): unknown {
  return provideDecorator(defaultContainer.scope, input);
}

/** A derived name never replaces another provider. Two classes with one name make it ambiguous. */
function deriveNames(layer: Layer, Class: Class): void {
  const { scope } = defaultContainer;
  const { name } = Class;
  for (const derived of new Set(name ? [name, name[0].toLowerCase() + name.slice(1)] : [])) {
    const [known] = scope.providersOf(derived);
    if (known) known.derivedFrom?.push(Class);
    else registerAlias(layer, scope, derived, Class).derivedFrom = [Class];
  }
}

function forwardStatics(Original: Class): void {
  let Class = Original;
  onReplacement(Original, (Subclass) => (Class = Subclass));
  forwardToInstance(Original, () => {
    // While the instance is being built, there is nothing to forward to.
    const building = defaultContainer.scope.find(Class)?.provider.buildingIn;
    return building ? undefined : defaultContainer.inject(Class);
  });
}

/** Provides a class in `defaultContainer`, under itself and under a name. */
export function Singleton(target: AnyClass): void;
/** Provides a class in `defaultContainer`, under itself and under a name. */
export function Singleton(name?: string, options?: SingletonOptions): ClassDecorator;
/** Provides a class in `defaultContainer`, under itself and under a name. */
export function Singleton(options: SingletonOptions): ClassDecorator;
export function Singleton(...input: unknown[]): unknown {
  return bareOrCalled('Singleton', ['class'], input, ({ layer }, [first, second]) => {
    const given = typeof first === 'object' ? first : { name: first, ...(second as object) };
    const Class = layer.target as Class;
    const options = (layer.options = checkOptions(layer, given, SINGLETON_RULES));
    provideDecorated(defaultContainer.scope, layer, Class, { deps: options.deps });
    if (options.name) registerAlias(layer, defaultContainer.scope, options.name, Class);
    else deriveNames(layer, Class);
    if (options.statics) forwardStatics(Class);
  });
}
