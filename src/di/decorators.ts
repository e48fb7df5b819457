import { onReplacement } from '../core/classes/construction.js';
import { decorateField } from '../core/classes/fields.js';
import { bareOrCalled, needingParentheses } from '../core/decorate/forms.js';
import { type Layer, record } from '../core/decorate/layer.js';
import { BOOLEAN, check, checkOptions, misuse } from '../core/decorate/options.js';
import { isMemberCall, type Site } from '../core/decorate/site.js';
import type { Class } from '../core/types.js';
import { declareParameter } from './dependencies.js';
import { injectField } from './fields.js';
import { registerAlias, registerClass, registerValue } from './register.js';
import type { Scope } from './scope.js';
import { TOKEN, type Token } from './token.js';

/** Whether a dependency may be missing. */
export interface InjectOptions {
  /** Gives `undefined` if nothing provides the token. */
  optional?: boolean;
}

/** The token in a decorator's arguments. A lone `undefined` is an import that has not run yet. */
function tokenIn(layer: Layer, input: unknown[]): Token | undefined {
  if (input.length === 1 || input[0] !== undefined) check(layer, 'the token', input[0], TOKEN);
  return input[0] as Token | undefined;
}

/** `@Inject`. With `lenient`, a field may also resolve from an unrelated container that built it. */
export function injectDecorator(scope: Scope, lenient: boolean, input: unknown[]): unknown {
  const decorate = ({ kind, layer, slot }: Site, given: unknown[], place: unknown[]): unknown => {
    const token = tokenIn(layer, given);
    const options = checkOptions<InjectOptions>(layer, given[1], { optional: BOOLEAN });
    layer.options = token === undefined ? options : { token, ...options };
    if (kind === 'field') return injectField(scope, lenient, layer, slot, { token, ...options });
    if (layer.member !== undefined) misuse(layer, "only a constructor's parameters are injected");
    return declareParameter(layer.target!, place[2] as number, { token, ...options });
  };
  return bareOrCalled('Inject', ['field', 'parameter'], input, decorate, isMemberCall(input));
}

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
