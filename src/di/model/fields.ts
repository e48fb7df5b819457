import { layersOf } from '../../core/decorate/layer.js';
import type { Member } from '../../core/types.js';
import { type Dependency, tokenOfType } from './parameters.js';
import type { Edge, Scope } from './scope.js';

/** What `@Inject` said about a field. */
export interface InjectedField extends Dependency {
  readonly target: object;
  readonly member: Member;
  /** The scope of the container that the decorator belongs to. */
  readonly home: Scope;
  /** Whether an unrelated container that built the object is asked before `home`. */
  readonly anyContainer: boolean;
}

const FIELD = 'bedeck:injected-field';

export function declareField(field: InjectedField): void {
  Reflect.defineMetadata(FIELD, field, field.target, field.member);
}

function edgeIn(scope: Scope, field: InjectedField): Edge {
  const { token, optional, hint, target, member } = field;
  if (token !== undefined) return scope.edgeTo({ token, optional });
  const type = tokenOfType(Reflect.getMetadata('design:type', target, member));
  return scope.edgeTo({ token: type && scope.has(type) ? type : member, optional, hint });
}

/** What a field resolves to, on an object that `builder` built, or that no container did. */
export function fieldEdge(field: InjectedField, builder: Scope | undefined): Edge {
  if (builder?.lineage.includes(field.home)) return edgeIn(builder, field);
  const edge = builder && field.anyContainer ? edgeIn(builder, field) : undefined;
  return edge?.binding ? edge : edgeIn(field.home, field);
}

/** The injected fields of a prototype's instances, inherited ones included. */
export function injectedFields(prototype: object): InjectedField[] {
  const members = new Set(layersOf(prototype).map(({ member }) => member!));
  return [...members].flatMap((member) => Reflect.getMetadata(FIELD, prototype, member) ?? []);
}
