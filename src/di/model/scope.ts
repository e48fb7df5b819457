import { noop } from '../../core/values.js';
import type { DIContainer } from '../container.js';
import { Disposables } from './disposables.js';
import { Node } from './node.js';
import { Cell, type Provider } from './provider.js';
import type { Token } from './token.js';

/** An `injectAsync` that has not settled. */
export interface Waiter {
  /** Told that something was provided. */
  wake(): void;
  drop(): void;
}

/** The inside of one container. A parent does not know its children, so a dropped one is collected. */
export class Scope {
  readonly providers = new Map<Token, Provider[]>();
  readonly waiters = new Set<Waiter>();
  readonly disposables = new Disposables();
  private readonly cells = new Map<Provider, Cell>();
  /** What tokens resolve to, until something is provided here or above. */
  private readonly nodes = new Map<Token, Node>();
  private readonly nodesByProvider = new Map<Provider, Node>();
  private changes = 0;
  private changesAbove = 0;
  private disposal: Promise<void> | undefined = undefined;
  private ended = false;

  constructor(
    readonly container: DIContainer,
    public parent: Scope | undefined = undefined,
  ) {}

  /** This scope and its ancestors, nearest first. */
  get lineage(): Scope[] {
    return [this, ...(this.parent?.lineage ?? [])];
  }

  get disposed(): boolean {
    return this.ended || !!this.parent?.disposed;
  }

  add(provider: Provider): void {
    const others = provider.multi ? (this.providers.get(provider.token) ?? []) : [];
    this.providers.set(provider.token, [...others, provider]);
    this.changed();
    for (const waiter of [...this.waiters]) waiter.wake();
  }

  changed(): void {
    this.changes++;
    this.nodes.clear();
    this.nodesByProvider.clear();
  }

  /** The container keeps working meanwhile, since a disposer may read an injected field. */
  dispose(): Promise<void> {
    for (const waiter of [...this.waiters]) waiter.drop();
    // Failures are reported once, to the first caller.
    if (this.disposal)
      return this.disposables.calling ? Promise.resolve() : this.disposal.catch(noop);
    this.disposal = Promise.resolve()
      .then(() => this.disposables.drain())
      .finally(() => {
        this.ended = true;
        this.cells.clear();
        this.changed();
      });
    return this.disposal;
  }

  /** All providers of a token. A scope that only added to it also has its parent's. */
  providersOf(token: Token): Provider[] {
    const own = this.providers.get(token) ?? [];
    const replaces = own.length && !own[0].multi;
    return replaces || !this.parent ? own : [...this.parent.providersOf(token), ...own];
  }

  /** The node that a token resolves to from here. A disposed scope resolves nothing. */
  find(token: Token): Node | undefined {
    if (this.parent) this.catchUp(this.parent);
    return this.nodes.get(token) ?? this.link(token);
  }

  nodeOf(provider: Provider): Node {
    const { lifetime, owner } = provider;
    if (lifetime === 'singleton' && owner !== this) return owner.nodeOf(provider);
    if (this.parent) this.catchUp(this.parent);
    let node = this.nodesByProvider.get(provider);
    if (!node) {
      if (lifetime === 'scoped' && !this.cells.has(provider)) this.cells.set(provider, new Cell());
      const cell = lifetime === 'singleton' ? provider.cell : this.cells.get(provider);
      this.nodesByProvider.set(provider, (node = new Node(provider, this, cell)));
    }
    return node;
  }

  private link(token: Token): Node | undefined {
    const provider = this.disposed ? undefined : this.providersOf(token).at(-1);
    const node = provider && this.nodeOf(provider);
    if (node) this.nodes.set(token, node);
    return node;
  }

  private catchUp(parent: Scope): void {
    let changes = 0;
    for (let above: Scope | undefined = parent; above; above = above.parent)
      changes += above.changes;
    if (changes === this.changesAbove) return;
    this.changesAbove = changes;
    this.nodes.clear();
    this.nodesByProvider.clear();
  }
}
