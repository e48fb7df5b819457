import { type Dependency, parametersOf } from './parameters.js';
import type { Provider } from './provider.js';
import type { Token } from './token.js';

/** A dependency, the scope that was asked for it, and what that scope has for it. */
export interface Edge extends Dependency {
  readonly scope: Scope;
  readonly binding: Binding | undefined;
}

/** What is worked out about a binding. It holds until a provider changes in its scope or above. */
export interface Plan {
  /** A constructor's parameters, a factory's `deps` or an alias's target. */
  readonly edges: readonly Edge[];
  /** Builds a transient again without looking anything up. */
  compiled: (() => unknown) | undefined;
  /** Whether it is known that no factory has yet to run in all that the binding leads to. */
  ready: boolean;
}

/** A provider in the scope that builds it. Unless it is transient, it keeps what it built. */
export class Binding {
  built = false;
  value: unknown = undefined;
  onBuilt: (() => void)[] | undefined = undefined;
  plan: Plan | undefined = undefined;
  /** The tokens that its factory or constructor was seen to ask its scope for. */
  injected: Set<Token> | undefined = undefined;
  /** The prototype of what its factory last gave, which may have injected fields. */
  prototype: object | undefined = undefined;

  constructor(
    readonly provider: Provider,
    readonly scope: Scope,
  ) {
    if (provider.kind !== 'value') return;
    this.built = true;
    this.value = provider.value;
  }
}

/** Disposes of what one scope built. */
export interface ScopeDisposer {
  /** All that it took on, whether disposed of yet or not. */
  readonly taken: WeakSet<object>;
  /** Set once it has begun to dispose of them. */
  readonly disposal: Promise<void> | undefined;
  add(binding: Binding, value: object): void;
  dispose(): Promise<void>;
}

/** The providers and bindings of one container. It does not know its children, nor hold them. */
export class Scope {
  parent: Scope | undefined = undefined;
  /** Each ends an `injectAsync`, of this scope or one below, that has not settled. */
  readonly requests = new Set<() => void>();
  /** Made when there is first something to dispose of. */
  disposer: ScopeDisposer | undefined = undefined;
  /** Whether it has built something with decorated members, which may be injected fields. */
  hasAdopted = false;
  private readonly providers = new Map<Token, Provider[]>();
  private readonly listeners = new Map<Token, Set<() => void>>();
  private bindings = new WeakMap<Provider, Binding>();
  private ended = false;

  // What was looked up, and the counts by which a scope sees that it no longer holds.
  private readonly found = new Map<Token, Binding>();
  private readonly planned: Binding[] = [];
  private changes = 0;
  private changesAbove = 0;

  constructor(readonly container: object) {}

  /** This scope and its ancestors, nearest first. */
  get lineage(): Scope[] {
    const lineage: Scope[] = [this];
    for (let above = this.parent; above; above = above.parent) lineage.push(above);
    return lineage;
  }

  get disposed(): boolean {
    return this.lineage.some(({ ended }) => ended);
  }

  /** The tokens that are provided here or above. One may be there twice. */
  get tokens(): Token[] {
    return this.lineage.flatMap(({ providers }) => [...providers.keys()]);
  }

  add(provider: Provider): void {
    const others = this.providers.get(provider.token);
    if (others && provider.multi) others.push(provider);
    else this.providers.set(provider.token, [provider]);
    this.changed();
    for (const listener of [...(this.listeners.get(provider.token) ?? [])]) listener();
  }

  remove(token: Token): boolean {
    this.changed();
    return this.providers.delete(token);
  }

  /** Makes this scope and those below it look everything up anew. */
  changed(): void {
    this.changes++;
    this.forgetLookups();
  }

  /** From now on, this scope and those below it find nothing. */
  end(): void {
    this.ended = true;
    this.bindings = new WeakMap();
    this.changed();
  }

  /** Calls back whenever the token is provided here or above. Returns the function that stops it. */
  onProvided(token: Token, listener: () => void): () => void {
    const { lineage } = this;
    for (const { listeners } of lineage)
      listeners.set(token, (listeners.get(token) ?? new Set<() => void>()).add(listener));
    return () => {
      for (const { listeners } of lineage) {
        listeners.get(token)?.delete(listener);
        if (!listeners.get(token)?.size) listeners.delete(token);
      }
    };
  }

  has(token: Token): boolean {
    return this.lineage.some(({ providers }) => providers.has(token));
  }

  /** The binding of the token's last provider. */
  find(token: Token): Binding | undefined {
    this.catchUp();
    return this.found.get(token) ?? this.lookUp(token);
  }

  /** The bindings of all the token's providers. A scope that only added to it has its parent's too. */
  findAll(token: Token): Binding[] {
    const groups: Binding[][] = [];
    for (const owner of this.lineage) {
      const providers = owner.providers.get(token);
      if (!providers) continue;
      groups.unshift(providers.map((provider) => this.bind(provider, owner)));
      if (!providers[0].multi) break;
    }
    return groups.flat();
  }

  edgeTo({ token, optional, hint }: Dependency): Edge {
    const binding = token === undefined ? undefined : this.find(token);
    return { token, optional, hint, scope: this, binding };
  }

  /** The plan of one of this scope's bindings. */
  planOf(binding: Binding): Plan {
    this.catchUp();
    if (binding.plan) return binding.plan;
    const edges = dependenciesOf(binding.provider).map((each) => this.edgeTo(each));
    this.planned.push(binding);
    return (binding.plan = { edges, compiled: undefined, ready: false });
  }

  private lookUp(token: Token): Binding | undefined {
    const owner = this.lineage.find(({ providers }) => providers.has(token));
    if (!owner || this.disposed) return undefined;
    const binding = this.bind(owner.providers.get(token)!.at(-1)!, owner);
    this.found.set(token, binding);
    return binding;
  }

  /** A singleton is built by the scope that registered it, and all else by the one that asks. */
  private bind(provider: Provider, owner: Scope): Binding {
    const scope = provider.lifetime === 'singleton' ? owner : this;
    scope.catchUp();
    if (!scope.bindings.has(provider)) scope.bindings.set(provider, new Binding(provider, scope));
    return scope.bindings.get(provider)!;
  }

  private catchUp(): void {
    let changes = 0;
    for (let above = this.parent; above; above = above.parent) changes += above.changes;
    if (changes === this.changesAbove) return;
    this.changesAbove = changes;
    this.forgetLookups();
  }

  private forgetLookups(): void {
    this.found.clear();
    for (const binding of this.planned.splice(0)) binding.plan = undefined;
  }
}

function dependenciesOf(provider: Provider): Dependency[] {
  if (provider.deps) return provider.deps.map((token) => ({ token }));
  return provider.kind === 'class' ? (provider.parameters ??= parametersOf(provider.Class)) : [];
}
