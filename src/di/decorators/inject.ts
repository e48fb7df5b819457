import { decorateField } from '../../core/classes/fields.js';
import { classOf, type Layer, layersOf } from '../../core/decorate/layer.js';
import { bareOrCalled } from '../../core/decorate/forms.js';
import { BOOLEAN, checkOptions, misuse } from '../../core/decorate/options.js';
import { type Descriptor, isMemberCall, type Site } from '../../core/decorate/site.js';
import { declareParameter, type Dependency, tokenOfType } from '../model/parameters.js';
import { unalias } from '../resolving/follow.js';
import type { Edge, Node } from '../model/node.js';
import type { Provider } from '../model/provider.js';
import { builders, missing, resolve } from '../resolving/resolve.js';
import type { Scope } from '../model/scope.js';
import { trail } from '../resolving/build.js';
import { tokenIn } from './arguments.js';

/** An injected field's dependency, as seen from the scope that built the object. */
type Link = (builder: Scope | undefined) => Edge & { readonly scope: Scope };

const LINK = 'bedeck:inject';

/** The dependencies of a class's injected fields. */
export function fieldEdges({ provider: { Class }, scope }: Node): Edge[] {
  if (!Class) return [];
  const members = new Set(layersOf(Class.prototype).map(({ member }) => member!));
  return [...members].flatMap(
    (member) => (Reflect.getMetadata(LINK, Class.prototype, member) as Link)?.(scope) ?? [],
  );
}

/** The scope that built an object, or whose constructor call it is in. */
function builderOf(self: object): Scope | undefined {
  const nodes = [trail.task?.node, ...trail.steps].reverse();
  const building = nodes.find(
    (step) => typeof step === 'object' && step.provider.Class === self.constructor,
  );
  return builders.get(self) ?? (building as Node | undefined)?.scope;
}

/** Makes a field resolve when it is read. `lenient` lets any container that built the object answer. */
function injectField(
  home: Scope,
  lenient: boolean,
  layer: Layer,
  slot: Descriptor,
  { token: given, optional }: Dependency,
): PropertyDescriptor {
  const target = layer.target!;
  const member = layer.member!;
  const edgeIn = (scope: Scope): ReturnType<Link> => {
    const type = given ?? tokenOfType(Reflect.getMetadata('design:type', target, member));
    const token = given ?? (type && scope.find(type) ? type : member);
    return { token, optional, scope, node: scope.find(token) };
  };
  const link: Link = (builder) => {
    if (builder?.lineage.includes(home)) return edgeIn(builder);
    const edge = builder && lenient ? edgeIn(builder) : undefined;
    return edge?.node ? edge : edgeIn(home);
  };
  Reflect.defineMetadata(LINK, link, target, member);

  // Each read follows the container, but a transient is built only once for each object.
  const transients = new WeakMap<object, { provider: Provider; value: unknown }>();
  const inject = (self: object): unknown => {
    const edge = link(builderOf(self));
    if (!edge.node) return missing(edge.scope, edge);
    const { provider, cell } = unalias(edge.node);
    const known = transients.get(self);
    const value = known?.provider === provider ? known.value : resolve(edge.node);
    if (!cell) transients.set(self, { provider, value });
    return value;
  };
  return decorateField(layer, slot, {
    hidden: true,
    write: (_self, value, _first, previous) =>
      previous === undefined ? (value ?? undefined) : value,
    read(self, assigned) {
      if (assigned !== undefined) return assigned;
      const { steps } = trail;
      steps.push(`${classOf(self)?.name}.${String(member)}`);
      try {
        return inject(self);
      } finally {
        steps.pop();
      }
    },
  });
}

/** Whether a dependency may be missing. */
export interface InjectOptions {
  /** Gives `undefined` if nothing provides the token. */
  optional?: boolean;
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
