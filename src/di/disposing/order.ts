import { knownEdges, knownFieldEdges } from '../model/edges.js';
import type { Binding, Edge, Scope } from '../model/scope.js';
import type { Token } from '../model/token.js';
import { append, components, postOrder } from '../model/traversal.js';

/** Something that a scope must dispose of. */
export interface Resource {
  readonly value: object;
  readonly binding: Binding;
}

const tokenOf = ({ binding }: Resource): Token => binding.provider.token;

/**
 * Sorts resources so that each follows what it depends on. The order of building does that, except
 * for what fields lead to, which is built after its holder and is moved before it here. Within a
 * cycle the order of building stays. The graph is one of tokens, as providers may have been replaced.
 */
export function dependenciesFirst(scope: Scope, resources: Resource[]): Resource[] {
  const byToken = new Map<Token, Resource[]>();
  for (const resource of resources) append(byToken, tokenOf(resource), resource);

  const follow = (token: Token, edgesOf: (binding: Binding) => Edge[]): Token[] => {
    const builders = byToken.get(token)?.map(({ binding }) => binding) ?? [];
    return [...new Set([...builders, ...scope.findAll(token)])]
      .filter((binding) => binding.scope === scope)
      .flatMap(edgesOf)
      .flatMap((edge) => edge.token ?? []);
  };
  const needs = new Map<Token, Token[]>();
  postOrder(byToken.keys(), (token) => needs.set(token, follow(token, knownEdges)).get(token)!);
  const inFields = [...needs.keys()].flatMap((token) => follow(token, knownFieldEdges));
  const moved = new Set(postOrder(inFields, (token) => needs.get(token)!));

  // The resources of a token that fields lead to move together. Any other keeps its own place.
  const places = new Map<Resource | Token, number>(resources.map((each, index) => [each, index]));
  const byPlace = (a: Resource, b: Resource): number => places.get(a)! - places.get(b)!;
  const isResource = (vertex: Resource | Token): vertex is Resource => places.has(vertex);
  const roots = resources.map((each) => (moved.has(tokenOf(each)) ? tokenOf(each) : each));
  const resourcesAt = (vertex: Resource | Token): Resource[] =>
    isResource(vertex) ? [vertex] : (moved.has(vertex) && byToken.get(vertex)) || [];
  return components(roots, (vertex) => needs.get(isResource(vertex) ? tokenOf(vertex) : vertex)!)
    .reverse()
    .flatMap((component) => component.flatMap(resourcesAt).sort(byPlace));
}
