import { onReplacement } from '../../core/classes/construction.js';
import { decorateField } from '../../core/classes/fields.js';
import { needingParentheses } from '../../core/decorate/forms.js';
import { type Layer, record } from '../../core/decorate/layer.js';
import { BOOLEAN, checkOptions } from '../../core/decorate/options.js';
import type { Site } from '../../core/decorate/site.js';
import type { Class } from '../../core/types.js';
import { registerAlias, registerClass, registerValue } from '../model/register.js';
import type { Scope } from '../model/scope.js';
import type { Token } from '../model/token.js';
import { tokenIn } from './arguments.js';

/** Provides the layer's class, and follows it if a decorator above puts a subclass in its place. */
export function provideDecorated(
  scope: Scope,
  layer: Layer,
  token: Token | undefined,
  options: unknown,
): void {
  const Class = layer.target as Class;
  const provider = registerClass(layer, scope, token ?? Class, Class, options);
  record(layer, Class);
  onReplacement(Class, (Subclass) => {
    provider.Class = Subclass;
    if (provider.token !== Class) return scope.changed();
    provider.token = Subclass;
    scope.add(provider);
    // Code in the class body may still name the original.
    registerAlias(layer, scope, Class, Subclass).derivedFrom = [Class];
  });
}

function provideField(
  scope: Scope,
  { layer, slot }: Site,
  token: Token,
  options: unknown,
): unknown {
  checkOptions(layer, options, { multi: BOOLEAN });
  let provided = false;
  const provide = (value: unknown): void => {
    if (!provided) registerValue(layer, scope, token, value, options);
    provided = true;
  };
  return decorateField(layer, slot, {
    initial: provide,
    written: (_self, value) => provide(value),
  });
}

/** `@Provide`. */
export function provideDecorator(scope: Scope, input: unknown[]): never {
  return needingParentheses('Provide', ['class', 'field'], input, (site) => {
    const { kind, layer } = site;
    const token = tokenIn(layer, input);
    layer.options = { ...(token !== undefined && { token }), ...(input[1] as object) };
    return kind === 'class'
      ? provideDecorated(scope, layer, token, input[1])
      : provideField(scope, site, token ?? layer.member!, input[1]);
  });
}
