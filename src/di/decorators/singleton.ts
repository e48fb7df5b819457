import { onReplacement } from '../../core/classes/construction.js';
import { bareOrCalled } from '../../core/decorate/forms.js';
import type { Layer } from '../../core/decorate/layer.js';
import { BOOLEAN, checkOptions, type Rules, TEXT } from '../../core/decorate/options.js';
import type { Class } from '../../core/types.js';
import { PROVIDER_RULES, type ProviderOptions } from '../model/provider.js';
import { registerAlias } from '../model/register.js';
import type { Scope } from '../model/scope.js';
import { currentBuild, isWithin } from '../resolving/build.js';
import { inject } from '../resolving/inject.js';
import { provideClass } from './provide.js';
import { forwardToInstance } from './statics.js';

/** The options of `@Singleton`. */
export interface SingletonOptions extends Pick<ProviderOptions, 'deps'> {
  /** A second token for the class. Default: its name, as written and with a lower-case initial. */
  name?: string | number;
  /** Also offers the instance's members as statics of the class. */
  statics?: boolean;
}

const RULES: Rules<SingletonOptions> = {
  name: ['a non-empty string or a number', (value) => TEXT[1](value) || Number.isFinite(value)],
  statics: BOOLEAN,
  deps: PROVIDER_RULES.deps,
};

/** A derived name never replaces another provider. Two classes with one name make it ambiguous. */
function deriveNames(scope: Scope, layer: Layer, Class: Class): void {
  const { name } = Class;
  for (const derived of new Set(name ? [name, name[0].toLowerCase() + name.slice(1)] : [])) {
    const known = scope.findAll(derived)[0]?.provider;
    if (!known) registerAlias(layer, scope, derived, Class).derivedFrom = [Class];
    else if (known.kind === 'alias') known.derivedFrom?.push(Class);
  }
}

function forwardStatics(scope: Scope, Original: Class): void {
  let Class = Original;
  onReplacement(Original, (Subclass) => (Class = Subclass));
  forwardToInstance(Original, () => {
    const [asker, binding] = [currentBuild(), scope.find(Class)];
    // While the instance is being built, there is nothing to forward to.
    if (binding && isWithin(asker, binding)) return undefined;
    return inject(scope, Class, undefined, asker) as object;
  });
}

/** `@Singleton`. */
export function singletonDecorator(scope: Scope, input: unknown[]): unknown {
  return bareOrCalled('Singleton', ['class'], input, ({ layer }, [first, second]) => {
    const given = typeof first === 'object' ? first : { name: first, ...(second as object) };
    const Class = layer.target as Class;
    const { name, deps, statics } = (layer.options = checkOptions(layer, given, RULES));
    provideClass(scope, layer, Class, { deps });
    if (name === undefined) deriveNames(scope, layer, Class);
    else registerAlias(layer, scope, name, Class);
    if (statics) forwardStatics(scope, Class);
  });
}
