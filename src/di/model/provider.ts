import { BOOLEAN, oneOf, type Rules } from '../../core/decorate/options.js';
import type { Class } from '../../core/types.js';
import type { DIContainer } from '../container.js';
import type { Scope } from './scope.js';
import type { Task } from '../resolving/build.js';
import { TOKEN, type Token } from './token.js';

/** Whether a provider joins a token's others. */
export interface MultiOptions {
  /** Adds to the token's providers, for `injectAll`, instead of replacing them. */
  multi?: boolean;
}

/** How a class or factory provides. */
export interface ProviderOptions extends MultiOptions {
  /** One instance (default, built at first use), a new one each time, or one for each scope. */
  lifetime?: 'singleton' | 'transient' | 'scoped';
  /** A constructor's arguments; or what a factory injects, for `injectAsync` and `validate`. */
  deps?: readonly Token[];
}

export const PROVIDER_RULES: Rules<ProviderOptions> = {
  lifetime: oneOf('singleton', 'transient', 'scoped'),
  deps: ['an array of tokens', (value) => Array.isArray(value) && value.every(TOKEN[1])],
  multi: BOOLEAN,
};

/** Holds the one instance of a singleton, or of a scoped provider in one scope. */
export class Cell {
  built = false;
  value: unknown = undefined;
  /** Set while it is being built asynchronously. */
  task: Task | undefined = undefined;
  onBuilt: (() => void)[] | undefined = undefined;
}

/** One registration. With neither class nor factory, it is a value or an alias of its one `deps`. */
export class Provider {
  readonly cell = new Cell();
  Class: Class | undefined = undefined;
  factory: ((container: DIContainer) => unknown) | undefined = undefined;
  /** For a token that a decorator added unasked: the classes it stands for. More than one is an error. */
  derivedFrom: Class[] | undefined = undefined;
  /** Whether its factory last returned a promise. */
  async = false;
  /** The scope that is building it right now, by which a cycle is known. */
  buildingIn: Scope | undefined = undefined;
  readonly lifetime: NonNullable<ProviderOptions['lifetime']>;
  readonly multi: boolean;
  readonly deps: readonly Token[] | undefined;

  constructor(
    public token: Token,
    readonly owner: Scope,
    options: ProviderOptions,
  ) {
    this.lifetime = options.lifetime ?? 'singleton';
    this.multi = options.multi ?? false;
    this.deps = options.deps;
  }
}
