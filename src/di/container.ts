import { ResolutionError } from '../core/errors/resolution.js';
import { decorateField } from '../core/fields.js';
import { readSite } from '../core/site.js';
import type { Class, Member } from '../core/types.js';
import { show } from '../core/values.js';

/** What a dependency is known by. */
export type Token<T = unknown> = string | symbol | Class<T>;

/** Holds dependencies by token. */
export class DIContainer {
  private readonly providers = new Map<Token, () => unknown>();
  private readonly waiting = new Map<Token, (() => void)[]>();

  /** Provides a value, in place of any earlier one. */
  provide<T>(token: Token<T>, value: NoInfer<T>): this {
    return this.register(token, () => value);
  }

  /** What is provided for a token. Throws a `ResolutionError` if nothing is. */
  inject<T = unknown>(token: Token<T>): T {
    const provider = this.providers.get(token);
    if (provider) return provider() as T;
    const name = typeof token === 'function' ? token.name : show(token);
    throw new ResolutionError(`Nothing provides ${name}.`);
  }

  /** Like `inject`, but waits until the token is provided. */
  async injectAsync<T = unknown>(token: Token<T>): Promise<T> {
    if (!this.providers.has(token)) {
      await new Promise<void>((resolve) => {
        this.waiting.set(token, [...(this.waiting.get(token) ?? []), resolve]);
      });
    }
    return this.inject(token);
  }

  /** Provides one instance of the class, built at first use. */
  Provide(token?: Token): (target: Class) => void {
    return (...place) => {
      const Class = readSite('Provide', place, ['class']).layer.target as new () => object;
      let instance: object | undefined;
      this.register(token ?? Class, () => (instance ??= new Class()));
    };
  }

  /** Makes a field give what is provided for the token, until it is assigned. */
  Inject(token: Token): (target: object, member: Member) => void {
    return (...place) => {
      const { layer, slot } = readSite('Inject', place, ['field']);
      layer.options = { token };
      const read = (_self: object, value: unknown): unknown => value ?? this.inject(token);
      return decorateField(layer, slot, { read, hidden: true });
    };
  }

  private register(token: Token, provider: () => unknown): this {
    this.providers.set(token, provider);
    for (const wake of this.waiting.get(token) ?? []) wake();
    this.waiting.delete(token);
    return this;
  }
}
