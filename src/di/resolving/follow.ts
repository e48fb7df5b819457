import { noop } from '../../core/values.js';
import type { Node } from '../model/node.js';
import type { Cell } from '../model/provider.js';
import type { Scope } from '../model/scope.js';
import type { Token } from '../model/token.js';

/** What a node comes to in the end, through any aliases. */
export function unalias(node: Node, seen = new Set<Node>()): Node {
  const { Class, factory } = node.provider;
  const next = Class || factory || seen.has(node) ? undefined : node.edges[0]?.node;
  return next ? unalias(next, seen.add(node)) : node;
}

/** Hands over what a token gives, once that is provided and built, and again when it is replaced. */
export function followToken(scope: Scope, token: Token, listener: (value: unknown) => void): void {
  let followed: Cell | undefined;
  const wake = (): void => {
    const node = scope.find(token);
    const cell = node && unalias(node).cell;
    if (cell === followed) return;
    followed = cell;
    listener(cell?.value);
    if (cell && !cell.built)
      (cell.onBuilt ??= []).push(() => cell === followed && listener(cell.value));
  };
  scope.waiters.add({ wake, drop: noop });
  wake();
}
