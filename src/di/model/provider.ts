import type { Adopter } from '../../core/classes/adoption.js';
import { BOOLEAN, oneOf, type Rules } from '../../core/decorate/options.js';
import type { Class } from '../../core/types.js';
import type { Dependency } from './parameters.js';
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

export const MULTI_RULES: Rules<MultiOptions> = { multi: BOOLEAN };

export const PROVIDER_RULES: Rules<ProviderOptions> = {
  lifetime: oneOf('singleton', 'transient', 'scoped'),
  deps: ['an array of tokens', (value) => Array.isArray(value) && value.every(TOKEN[1])],
  multi: BOOLEAN,
};

interface Registration extends Readonly<ProviderOptions> {
  token: Token;
  readonly lifetime: NonNullable<ProviderOptions['lifetime']>;
}

export interface ValueProvider extends Registration {
  readonly kind: 'value';
  readonly value: unknown;
}

export interface ClassProvider extends Registration {
  readonly kind: 'class';
  Class: Class;
  /** What its constructor needs. Worked out once, as that may mean reading the class's source. */
  parameters?: Dependency[];
  /** What its decorated members do with a new instance. Looked up for the first one. */
  adopters?: readonly Adopter[];
}

export interface FactoryProvider extends Registration {
  readonly kind: 'factory';
  readonly factory: (container: object) => unknown;
  /** Whether its last run gave a promise. An `async` function may be compiled to a plain one. */
  returnsPromise?: boolean;
}

/** Gives what its one `deps` gives. As a transient, it follows the scope that asks. */
export interface AliasProvider extends Registration {
  readonly kind: 'alias';
  /** For a token that a decorator added unasked: the classes it stands for. Two are ambiguous. */
  derivedFrom?: Class[];
}

/** One registration: how the value of a token is made. */
export type Provider = ValueProvider | ClassProvider | FactoryProvider | AliasProvider;
