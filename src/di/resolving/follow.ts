import { aliasChain } from '../model/edges.js';
import type { Binding, Scope } from '../model/scope.js';
import type { Token } from '../model/token.js';

/** Hands over what a token gives, once that is provided and built, and again when it is replaced. */
export function followToken(scope: Scope, token: Token, listener: (value: unknown) => void): void {
  let followed: Binding | undefined;
  const update = (): void => {
    const first = scope.find(token);
    const chain = first ? aliasChain(first) : [];
    for (const { provider } of chain)
      if (provider.kind === 'alias') scope.onProvided(provider.deps![0], update);
    const [binding] = chain;
    if (binding === followed) return;
    followed = binding;
    listener(binding?.value);
    if (binding && !binding.built)
      (binding.onBuilt ??= []).push(() => binding === followed && listener(binding.value));
  };
  scope.onProvided(token, update);
  update();
}
