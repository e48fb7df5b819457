import { onReplacement } from '../../core/classes/construction.js';
import { decorateField } from '../../core/classes/fields.js';
import { needingParentheses } from '../../core/decorate/forms.js';
import { type Layer, record } from '../../core/decorate/layer.js';
import { checkOptions } from '../../core/decorate/options.js';
import type { Site } from '../../core/decorate/site.js';
import type { Class } from '../../core/types.js';
import { MULTI_RULES } from '../model/provider.js';
import { registerAlias, registerClass, registerFactory, registerValue } from '../model/register.js';
import type { Scope } from '../model/scope.js';
import type { Token } from '../model/token.js';
import { tokenIn } from './arguments.js';

/** Provides the layer's class, and follows it if a decorator above puts a subclass in its place. */
export function provideClass(scope: Scope, layer: Layer, token: Token, options: unknown): void {
  const Class = layer.target as Class;
  const provider = registerClass(layer, scope, token, Class, options);
  record(layer, Class);
  onReplacement(Class, (Subclass) => {
    provider.Class = Subclass;
    if (token !== Class) return scope.changed();
    provider.token = Subclass;
    scope.add(provider);
    // Code in the class body may still name the original.
    registerAlias(layer, scope, Class, Subclass).derivedFrom = [Class];
  });
}

/** Provides the field's first value. */
function provideField(
  scope: Scope,
  { layer, slot }: Site,
  token: Token,
  options: unknown,
): PropertyDescriptor {
  let provided = false;
  const provide = (value: unknown): void => {
    if (!provided) registerValue(layer, scope, token, value, options);
    provided = true;
  };
  return decorateField(layer, slot, {
    needsNoAccessor: true,
    initial: provide,
    written: (_self, value) => provide(value),
  });
}

/** Provides the function. It is read when first injected, so the decorators above this one count. */
function provideMethod(scope: Scope, site: Site, token: Token, options: unknown): void {
  const { layer, slot, whenDefined } = site;
  // A `#private` method cannot be read.
  const read = (): unknown => Reflect.get(layer.target!, layer.member!) ?? slot.value;
  whenDefined(() => registerFactory(layer, scope, token, read, options));
  record(layer, slot.value);
}

/** `@Provide`. */
export function provideDecorator(scope: Scope, input: unknown[]): never {
  return needingParentheses('Provide', ['class', 'field', 'method'], input, (site) => {
    const { kind, layer } = site;
    const token = tokenIn(layer, input);
    layer.options = { ...(token !== undefined && { token }), ...(input[1] as object) };
    if (kind === 'class')
      return provideClass(scope, layer, token ?? (layer.target as Class), input[1]);
    const options = checkOptions(layer, input[1], MULTI_RULES);
    const provideMember = kind === 'field' ? provideField : provideMethod;
    return provideMember(scope, site, token ?? layer.member!, options);
  });
}
