import { ResolutionError } from '../../core/errors/resolution.js';
import { fieldEdges } from '../decorators/inject.js';
import type { Edge, Node } from '../model/node.js';
import { absence, ambiguity, CYCLE } from './problems.js';
import type { Scope } from '../model/scope.js';
import { describe } from './build.js';
import { nameOf } from '../model/token.js';

const allEdges = (node: Node): Edge[] => [...node.edges, ...fieldEdges(node)];
const namesOf = (path: Node[]): string[] => path.map(({ provider }) => nameOf(provider.token));

/** Every node that can be reached from a scope. Derived names count only where they are used. */
function nodesOf(scope: Scope): Set<Node> {
  const tokens = new Set(scope.lineage.flatMap(({ providers }) => [...providers.keys()]));
  const providers = [...tokens].flatMap((token) => scope.providersOf(token));
  const nodes = new Set(
    providers.filter((each) => !each.derivedFrom).map((each) => scope.nodeOf(each)),
  );
  for (const node of nodes) for (const edge of allEdges(node)) if (edge.node) nodes.add(edge.node);
  return nodes;
}

function* absences(node: Node): Iterable<string> {
  for (const edge of allEdges(node)) {
    const problem = edge.node
      ? ambiguity(edge.node.provider)
      : !edge.optional && absence(node.scope, edge);
    const needed = edge.token === undefined ? [] : [nameOf(edge.token)];
    if (problem) yield describe(problem, [...namesOf([node]), ...needed]);
  }
}

function* cycles(path: Node[], done: Set<Node>): Iterable<string> {
  const node = path[path.length - 1];
  const start = path.indexOf(node);
  if (start < path.length - 1) return yield describe(CYCLE, namesOf(path.slice(start)));
  if (done.has(node)) return;
  done.add(node);
  for (const edge of node.edges) if (edge.node) yield* cycles([...path, edge.node], done);
}

/** A transient lives as long as what it is injected into, so the search goes on through those. */
function* captures(path: Node[], seen: Set<Node>): Iterable<string> {
  for (const { node } of allEdges(path[path.length - 1])) {
    if (!node || seen.has(node)) continue;
    seen.add(node);
    if (node.provider.lifetime === 'transient') yield* captures([...path, node], seen);
    if (node.provider.lifetime !== 'scoped') continue;
    const problem = 'A singleton would capture a scoped dependency; make it scoped too';
    yield describe(problem, namesOf([...path, node]));
  }
}

/** Throws one error that lists all that is wrong. It builds nothing. */
export function validate(scope: Scope): void {
  const done = new Set<Node>();
  const problems = new Set(
    [...nodesOf(scope)].flatMap((node) => [
      ...absences(node),
      ...cycles([node], done),
      ...(node.provider.lifetime === 'singleton' ? captures([node], new Set()) : []),
    ]),
  );
  if (problems.size)
    throw new ResolutionError(['The container is not valid:', ...problems].join('\n- '));
}

/** Mermaid reads markup inside a label, so all but plain characters become entities. */
function label(name: string, note: string): string {
  const text = name.replace(/[^\p{L}\p{N} .\w-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, (char) =>
    char === '"' ? '#quot;' : `#${char.codePointAt(0)};`,
  );
  return `["${text} (${note})"]`;
}

function kindOf({ provider: { Class, factory, deps, lifetime } }: Node): string {
  if (Class || factory) return lifetime;
  return deps ? 'alias' : 'value';
}

/** The dependency graph as a Mermaid flowchart. Dotted arrows are injected fields. */
export function graph(scope: Scope): string {
  const ids = new Map<unknown, string>();
  const boxes: string[] = [];
  const idOf = (thing: unknown, text: string): string => {
    if (!ids.has(thing)) boxes.push(ids.set(thing, `n${ids.size}`).get(thing) + text);
    return ids.get(thing)!;
  };
  const boxOf = (node: Node): string =>
    idOf(node, label(nameOf(node.provider.token), kindOf(node)));
  const arrows = [...nodesOf(scope)].flatMap((from) => {
    const start = boxOf(from);
    const draw = (edges: readonly Edge[], arrow: string): string[] =>
      edges.flatMap(({ node, token }) => {
        if (token === undefined) return [];
        return `${start} ${arrow} ${node ? boxOf(node) : idOf(token, label(nameOf(token), 'missing'))}`;
      });
    return [...draw(from.edges, '-->'), ...draw(fieldEdges(from), '-.->')];
  });
  return ['graph TD', ...boxes, ...arrows].join('\n  ');
}
