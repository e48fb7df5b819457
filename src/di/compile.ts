import type { Node } from './node.js';

type Make = () => unknown;

function makerOf(node: Node | undefined): Make | undefined {
  if (!node) return () => undefined;
  const { cell, shortcut } = node;
  return cell?.built ? () => cell.value : shortcut;
}

/**
 * A closure that builds a transient node again. It has just been built, so nothing is missing and
 * there is no cycle. Factories, and instances to adopt or dispose of, still take the long way.
 */
export function compile({ cell, provider, edges, adopters, disposable }: Node): Make | undefined {
  if (cell || provider.factory || provider.derivedFrom || adopters?.length || disposable)
    return undefined;
  const makers = edges.map(({ node }) => makerOf(node));
  if (!makers.every((make) => make !== undefined)) return undefined;
  const [a, b, c] = makers;
  if (!provider.Class) return a;
  const Class = provider.Class as new (...args: unknown[]) => object;
  // Spreading an array would cost more than the construction.
  const byArity: Make[] = [
    () => new Class(),
    () => new Class(a()),
    () => new Class(a(), b()),
    () => new Class(a(), b(), c()),
  ];
  return byArity[makers.length] ?? (() => new Class(...makers.map((make) => make())));
}
