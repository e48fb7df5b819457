/// <reference lib="esnext.disposable" preserve="true" />
import { misuse } from '../core/decorate/options.js';
import type { FieldArguments, Member, PropertyDecorator } from '../core/types.js';
import { injectDecorator } from './decorators/inject.js';
import { provideDecorator } from './decorators/provide.js';
import { ASYNC_DISPOSE, disposerFor } from './disposing/dispose.js';
import { graph } from './inspecting/graph.js';
import { validate } from './inspecting/validate.js';
import type { MultiOptions, ProviderOptions } from './model/provider.js';
import { registerAlias, registerClass, registerFactory, registerValue } from './model/register.js';
import { Scope } from './model/scope.js';
import type { Token } from './model/token.js';
import { type Build, currentBuild } from './resolving/build.js';
import { injectAsync, type InjectAsyncOptions } from './resolving/inject-async.js';
import { inject, injectAll, type InjectOptions } from './resolving/inject.js';
import { valueOf } from './resolving/resolve.js';

/** Compilers call a decorator that has no parentheses without its `this`. */
function scopeOf(container: DIContainer | undefined, name: string): Scope {
  const label = `@container.${name}`;
  return container?.scope ?? misuse({ label }, `it needs parentheses; write ${label}(...)`);
}

/** Holds providers by token, and builds what is asked of it. */
export class DIContainer {
  /** @internal */
  readonly scope: Scope = new Scope(this);
  /** @internal Set on the view of a container that an async factory is given. */
  readonly build: Build | undefined = undefined;

  /** The same as `dispose()`, for `await using`. */
  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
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
    registerFactory({ label: 'provideFactory' }, this.scope, token, factory as never, options);
    return this;
  }

  /** Makes a token give whatever another gives. */
  provideAlias<T>(token: Token<T>, other: Token<NoInfer<T>>, options?: MultiOptions): this {
    registerAlias({ label: 'provideAlias' }, this.scope, token, other, options);
    return this;
  }

  /** Whether this container or one above it provides the token. */
  has(token: Token): boolean {
    return this.scope.has(token);
  }

  /** Removes this container's own providers of the token, and says whether there were any. */
  remove(token: Token): boolean {
    return this.scope.remove(token);
  }

  /** What is provided for the token. Throws a `ResolutionError` with the whole path if it fails. */
  inject<T = unknown>(token: Token<T>, options?: { optional?: false }): T;
  /** What is provided for the token, or with `optional`, `undefined` if nothing is. */
  inject<T = unknown>(token: Token<T>, options: InjectOptions): T | undefined;
  inject(token: Token, options?: InjectOptions): unknown {
    const binding = this.scope.find(token);
    const asker = currentBuild(this.build);
    if (binding && !asker && !options) return valueOf(binding);
    return inject(this.scope, token, options, asker);
  }

  /** The values of all the token's providers, in the order they were added. */
  injectAll<T = unknown>(token: Token<T>): T[] {
    return injectAll(this.scope, token, currentBuild(this.build)) as T[];
  }

  /** Waits until the token is provided, and for async factories anywhere in what it needs. */
  injectAsync<T = unknown>(token: Token<T>, options?: InjectAsyncOptions): Promise<T> {
    return injectAsync('injectAsync', this.scope, token, options, this.build) as Promise<T>;
  }

  /** Like `injectAll`, but waits for async factories. It does not wait for providers to be added. */
  injectAllAsync<T = unknown>(token: Token<T>, options?: InjectAsyncOptions): Promise<T[]> {
    return injectAsync('injectAllAsync', this.scope, token, options, this.build) as Promise<T[]>;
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

  /** Disposes of what this container built, holders first, and ends it. Failures come together. */
  dispose(): Promise<void> {
    return disposerFor(this.scope).dispose();
  }

  /** Provides a class, by default under itself, or a field's value or a method, under its name. */
  Provide(token?: Token, options?: ProviderOptions): ClassDecorator & PropertyDecorator;
  Provide(...input: unknown[]): unknown {
    return provideDecorator(scopeOf(this, 'Provide'), input);
  }

  /** Injects a constructor parameter, or a field when it is read. */
  Inject(token?: Token, options?: InjectOptions): PropertyDecorator & ParameterDecorator;
  /** Injects a field when it is read. */
  Inject(...field: FieldArguments): void;
  /** Injects a constructor parameter, or a field when it is read. */
  Inject(target: object, member: Member | undefined, index?: number): void;
  Inject(...input: unknown[]): unknown {
    return injectDecorator(scopeOf(this, 'Inject'), false, input);
  }
}
