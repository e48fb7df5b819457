import type { Adopter } from '../../core/classes/adoption.js';
import { type Dependency, parametersOf } from './parameters.js';
import type { Cell, Provider } from './provider.js';
import type { Scope } from './scope.js';

/** A dependency, and what it resolves to. */
export interface Edge extends Dependency {
  readonly node: Node | undefined;
}

/** A provider as one scope builds it. What is worked out here is kept, so that building is quick. */
export class Node {
  /** For a class: what its instances need after construction, known from the first. */
  adopters: readonly Adopter[] | undefined = undefined;
  disposable: boolean | undefined = undefined;
  /** Builds it again, without looking its dependencies up. See `compile`. */
  shortcut: (() => unknown) | undefined = undefined;
  private linked: readonly Edge[] | undefined = undefined;

  constructor(
    readonly provider: Provider,
    readonly scope: Scope,
    readonly cell: Cell | undefined,
  ) {}

  /** What must exist before it can be built. */
  get edges(): readonly Edge[] {
    return (this.linked ??= this.link());
  }

  private link(): Edge[] {
    const { Class, deps } = this.provider;
    const needs: Dependency[] =
      deps?.map((token) => ({ token })) ?? (Class ? parametersOf(Class) : []);
    return needs.map(({ token, optional, problem }) => ({
      token,
      optional,
      problem,
      node: token === undefined ? undefined : this.scope.find(token),
    }));
  }
}
