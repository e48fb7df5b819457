/// <reference lib="esnext.disposable" preserve="true" />
import {
  BOOLEAN,
  check,
  checkOptions,
  DURATION,
  FUNCTION,
  type Rules,
} from '../core/decorate/options.js';
import type { Member } from '../core/types.js';
import { hasMethod } from '../core/values.js';
import { graph, validate } from './resolving/validate.js';
import { injectDecorator, type InjectOptions } from './decorators/inject.js';
import { provideDecorator } from './decorators/provide.js';
import { ASYNC_DISPOSE } from './model/disposables.js';
import { type MultiOptions, PROVIDER_RULES, type ProviderOptions } from './model/provider.js';
import { register, registerAlias, registerClass, registerValue } from './model/register.js';
import { injectAsync, type InjectAsyncOptions } from './resolving/inject-async.js';
import { missing, resolve } from './resolving/resolve.js';
import { Scope } from './model/scope.js';
import { currentTask, type Task, within } from './resolving/build.js';
import { TOKEN, type Token } from './model/token.js';

const ASYNC_RULES: Rules<InjectAsyncOptions> = {
  timeout: DURATION,
  signal: ['an AbortSignal', (value) => hasMethod(value, 'addEventListener')],
};

/** Holds providers by token, and builds what is asked of it. */
export class DIContainer {
  /** @internal */
  readonly scope: Scope = new Scope(this);
  /** @internal Set on the view of a container that an async factory is given. */
  readonly task: Task | undefined = undefined;

  /** The same as `dispose()`, for `await using`. */
  declare [Symbol.asyncDispose]: () => Promise<void>;
  static {
    Object.defineProperty(this.prototype, ASYNC_DISPOSE, {
      value: this.prototype.dispose,
      writable: true,
      configurable: true,
    });
  }

  /** Provides a value. Providing a token again replaces it. */
  provide<T>(token: Token<T>, value: NoInfer<T>, options?: MultiOptions): this {
    registerValue({ label: 'provide' }, this.scope, token, value, options);
    return this;
  }

  /** Provides instances of a class, with its constructor's parameters injected. */
  provideClass<T>(
    token: Token<T>,
    Class: new (...args: never) => NoInfer<T>,
    options?: ProviderOptions,
  ): this {
    registerClass({ label: 'provideClass' }, this.scope, token, Class as never, options);
    return this;
  }

  /** Provides what a function returns. One that returns a promise needs `injectAsync`. */
  provideFactory<T>(
    token: Token<T>,
    factory: (container: DIContainer) => NoInfer<T> | Promise<NoInfer<T>>,
    options?: ProviderOptions,
  ): this {
    const site = { label: 'provideFactory' };
    check(site, 'the factory', factory, FUNCTION);
    const checked = checkOptions(site, options, PROVIDER_RULES);
    register(site, this.scope, token, checked, (provider) => (provider.factory = factory));
    return this;
  }

  /** Makes a token give whatever another gives. */
  provideAlias<T>(token: Token<T>, other: Token<NoInfer<T>>, options?: MultiOptions): this {
    registerAlias({ label: 'provideAlias' }, this.scope, token, other, options);
    return this;
  }

  /** Whether this container or one above it provides the token. */
  has(token: Token): boolean {
    return this.scope.providersOf(token).length > 0;
  }

  /** Removes this container's own providers of the token, and says whether there were any. */
  remove(token: Token): boolean {
    this.scope.changed();
    return this.scope.providers.delete(token);
  }

  /** What is provided for the token. Throws a `ResolutionError` with the whole path if it fails. */
  inject<T = unknown>(token: Token<T>, options?: { optional?: false }): T;
  /** What is provided for the token, or with `optional`, `undefined` if nothing is. */
  inject<T = unknown>(token: Token<T>, options: InjectOptions): T | undefined;
  inject(token: Token, options?: InjectOptions): unknown {
    const { scope, task } = this;
    const node = scope.find(token);
    if (node && !task && !options) return resolve(node);
    const { optional } = checkOptions<InjectOptions>({ label: 'inject' }, options, {
      optional: BOOLEAN,
    });
    return within(task, () => (node ? resolve(node) : missing(scope, { token, optional })));
  }

  /** The values of all the token's providers, in the order they were added. */
  injectAll<T = unknown>(token: Token<T>): T[] {
    const { scope, task } = this;
    if (scope.disposed) missing(scope, { token });
    const providers = scope.providersOf(token);
    return within(task, () => providers.map((provider) => resolve(scope.nodeOf(provider)) as T));
  }

  /** Waits until the token is provided, and for async factories anywhere in what it needs. */
  injectAsync<T = unknown>(token: Token<T>, options?: InjectAsyncOptions): Promise<T> {
    const { scope, task = currentTask() } = this;
    const site = { label: 'injectAsync' };
    try {
      check(site, 'the token', token, TOKEN);
      if (scope.disposed) missing(scope, { token });
      return injectAsync(
        scope,
        token,
        checkOptions(site, options, ASYNC_RULES),
        task,
      ) as Promise<T>;
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** A child, which has its own scoped instances and can override without touching this container. */
  createScope(): DIContainer {
    const child = new DIContainer();
    child.scope.parent = this.scope;
    return child;
  }

  /** Throws one error listing every missing token, cycle and captured scope. It builds nothing. */
  validate(): void {
    validate(this.scope);
  }

  /** The dependency graph, as Mermaid text. */
  graph(): string {
    return graph(this.scope);
  }

  /** Disposes of what this container built, latest first, and ends it. Failures come together. */
  dispose(): Promise<void> {
    return this.scope.dispose();
  }

  /** Provides a class, by default under itself, or a field's value, by default under its name. */
  Provide(token?: Token, options?: ProviderOptions): ClassDecorator & PropertyDecorator;
  Provide(...input: unknown[]): unknown {
    return provideDecorator(this.scope, input);
  }

  /** Injects a constructor parameter, or a field when it is read. */
  Inject(token?: Token, options?: InjectOptions): PropertyDecorator & ParameterDecorator;
  /** Injects a constructor parameter, or a field when it is read. */
  Inject(target: object, member: Member | undefined, index?: number): void;
  Inject(...input: unknown[]): unknown {
    return injectDecorator(this.scope, false, input);
  }
}
