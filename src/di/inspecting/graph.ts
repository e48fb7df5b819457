import { directEdges, fieldEdges } from '../model/edges.js';
import type { Binding, Edge, Scope } from '../model/scope.js';
import { nameOf, type Token } from '../model/token.js';
import { reachableFrom } from './reachable.js';

/** Mermaid reads markup inside a label, so all but plain characters become entities. */
function escaped(name: string): string {
  return name.replace(/[^\p{L}\p{N} .\w-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, (char) =>
    char === '"' ? '#quot;' : `#${char.codePointAt(0)};`,
  );
}

/** The dependency graph as a Mermaid flowchart. Dotted arrows are injected fields. */
export function graph(scope: Scope): string {
  const ids = new Map<Binding | Token, string>();
  const boxes: string[] = [];
  const boxFor = (subject: Binding | Token, token: Token, note: string): string => {
    if (!ids.has(subject)) {
      ids.set(subject, `n${ids.size}`);
      boxes.push(`${ids.get(subject)}["${escaped(nameOf(token))} (${note})"]`);
    }
    return ids.get(subject)!;
  };
  const boxOf = (binding: Binding): string => {
    const { token, kind, lifetime } = binding.provider;
    return boxFor(binding, token, kind === 'value' || kind === 'alias' ? kind : lifetime);
  };
  const arrows = reachableFrom(scope).flatMap((from) => {
    const start = boxOf(from);
    const draw = (edges: readonly Edge[], arrow: string): string[] =>
      edges.flatMap(({ binding, token }) => {
        if (token === undefined) return [];
        return `${start} ${arrow} ${binding ? boxOf(binding) : boxFor(token, token, 'missing')}`;
      });
    return [...draw(directEdges(from), '-->'), ...draw(fieldEdges(from), '-.->')];
  });
  return ['graph TD', ...boxes, ...arrows].join('\n  ');
}
