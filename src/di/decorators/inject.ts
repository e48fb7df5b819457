import { decorateField } from '../../core/classes/fields.js';
import { bareOrCalled } from '../../core/decorate/forms.js';
import { checkOptions, misuse } from '../../core/decorate/options.js';
import { isMemberCall, type Site } from '../../core/decorate/site.js';
import { isStandIn } from '../../core/decorate/stand-in.js';
import { declareField, type InjectedField } from '../model/fields.js';
import { declareParameter } from '../model/parameters.js';
import type { Scope } from '../model/scope.js';
import { INJECT_RULES } from '../resolving/inject.js';
import { fieldReader } from '../resolving/read-field.js';
import { tokenIn } from './arguments.js';

const NO_TYPE = "standard decorators cannot see a field's type; write @Inject(token)";

/** Makes a field resolve when it is read, unless it was assigned. */
function injectField({ layer, slot }: Site, field: InjectedField): PropertyDescriptor {
  declareField(field);
  const read = fieldReader(field);
  return decorateField(layer, slot, {
    hidden: true,
    needsNoAccessor: true,
    // An initial `null` is a placeholder, not an assignment.
    write: (_self, value, _first, previous) =>
      previous === undefined ? (value ?? undefined) : value,
    read: (self, assigned) => (assigned === undefined ? read(self) : assigned),
  });
}

/** `@Inject`. With `anyContainer`, a field also resolves from an unrelated container that built it. */
export function injectDecorator(home: Scope, anyContainer: boolean, input: unknown[]): unknown {
  const decorate = (site: Site, given: unknown[], place: unknown[]): unknown => {
    const { kind, layer } = site;
    const token = tokenIn(layer, given);
    const options = checkOptions(layer, given[1], INJECT_RULES);
    const [target, member] = [layer.target!, layer.member!];
    layer.options = token === undefined ? options : { token, ...options };
    if (kind === 'field') {
      const hint = token === undefined && isStandIn(target) ? NO_TYPE : undefined;
      return injectField(site, { token, ...options, hint, target, member, home, anyContainer });
    }
    if (member !== undefined) misuse(layer, "only a constructor's parameters are injected");
    return declareParameter(target, place[2] as number, { token, ...options });
  };
  return bareOrCalled('Inject', ['field', 'parameter'], input, decorate, isMemberCall(input));
}
