import type { Node } from '../model/node.js';
import { begin, end } from './build.js';

type Make = () => unknown;

function makerOf(node: Node | undefined): Make | undefined {
  if (!node) return () => undefined;
  const { cell, shortcut } = node;
  return cell?.built ? () => cell.value : shortcut;
}

/**
 * A closure that builds a transient node again. It has just been built, so nothing that it needs is
 * missing. Factories, and instances to adopt or dispose of, still take the long way.
 */
export function compile(node: Node): Make | undefined {
  const { cell, provider, edges, adopters, disposable } = node;
  if (cell || provider.factory || provider.derivedFrom || adopters?.length || disposable)
    return undefined;
  const makers = edges.map((edge) => makerOf(edge.node));
  if (!makers.every((make) => make !== undefined)) return undefined;
  const [a, b, c] = makers;
  if (!provider.Class) return a;
  const Class = provider.Class as new (...args: unknown[]) => object;
  const { length } = makers;
  return () => {
    const outer = begin(node);
    try {
      // Spreading an array would cost more than the construction.
      if (length === 0) return new Class();
      if (length === 1) return new Class(a());
      if (length === 2) return new Class(a(), b());
      return length === 3 ? new Class(a(), b(), c()) : new Class(...makers.map((make) => make()));
    } finally {
      end(node, outer);
    }
  };
}
