import { shared } from '../../core/shared.js';
import type { Fn } from '../../core/types.js';
import { hasMethod, noop } from '../../core/values.js';
import { providedValues } from '../model/provided.js';
import type { Provider } from '../model/provider.js';
import type { Binding, Scope, ScopeDisposer } from '../model/scope.js';
import { reportFailure } from '../resolving/problems.js';
import { dependenciesFirst, type Resource } from './order.js';

// Where the runtime lacks these symbols, compilers use registered ones in their place.
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
const METHODS = [ASYNC_DISPOSE, Symbol.dispose ?? Symbol.for('Symbol.dispose'), 'dispose'];

function disposerOf(value: object): PropertyKey | undefined {
  return METHODS.find((method) => hasMethod(value, method));
}

/** The provider that first gave a value, until the value is disposed of. */
const owners = /* @__PURE__ */ shared('di.owners', () => new WeakMap<object, Provider>());

class Disposer implements ScopeDisposer {
  readonly taken = new WeakSet<object>();
  /** The last is the next to be disposed of, once they are sorted. */
  private resources: Resource[] = [];
  private sorted = true;
  disposal: Promise<void> | undefined = undefined;
  /** True within a resource's own method, which must not be made to wait for its own end. */
  private calling = false;

  constructor(private readonly scope: Scope) {}

  add(binding: Binding, value: object): void {
    this.taken.add(value);
    this.resources.push({ value, binding });
    // A transient that is built during disposal is for the resource that has just gone.
    if (!this.disposal || binding.provider.lifetime !== 'transient') this.sorted = false;
    // A factory was still running when its scope ended.
    if (this.scope.disposed) this.drain().catch(reportFailure);
  }

  /** The scope keeps working meanwhile, since a resource may read an injected field as it ends. */
  dispose(): Promise<void> {
    for (const drop of this.scope.requests) drop();
    // Failures are reported once, to the first caller.
    if (this.disposal) return this.calling ? Promise.resolve() : this.disposal.catch(noop);
    return (this.disposal = this.drain(() => {
      this.scope.end();
      for (const drop of this.scope.requests) drop();
    }));
  }

  private next(): object | undefined {
    // Without fields, the order of building is right.
    if (!this.sorted && this.scope.hasAdopted)
      this.resources = dependenciesFirst(this.scope, this.resources);
    this.sorted = true;
    return this.resources.pop()?.value;
  }

  private call(value: object): unknown {
    // A pool may hand the value out again before this call returns.
    owners.delete(value);
    this.calling = true;
    try {
      return (value as Record<PropertyKey, Fn>)[disposerOf(value)!]();
    } finally {
      this.calling = false;
    }
  }

  /** Disposes of each resource in turn, and then throws all failures together. */
  private drain(onEmpty = noop): Promise<void> {
    const errors: unknown[] = [];
    // Taken one at a time, since disposing of one may cause something more to be built.
    const disposeNext = (): Promise<void> | undefined => {
      const value = this.next();
      if (value) {
        const called = new Promise((resolve) => resolve(this.call(value)));
        return called.catch((error: unknown) => errors.push(error)).then(disposeNext);
      }
      onEmpty();
      if (!errors.length) return undefined;
      throw new AggregateError(errors, `Disposing failed: ${errors.map(String).join('; ')}`);
    };
    return Promise.resolve().then(disposeNext);
  }
}

/** What disposes of a scope: it rejects its waiting requests, disposes of what it built, and ends it. */
export function disposerFor(scope: Scope): ScopeDisposer {
  return (scope.disposer ??= new Disposer(scope));
}

/**
 * Whether a factory only passes on what is another's to dispose of. What the same provider gives to
 * several scopes comes from a pool, and each of them gives it back.
 */
function isBorrowed({ provider, scope }: Binding, value: object): boolean {
  return (
    providedValues.has(value) ||
    (owners.get(value) ?? provider) !== provider ||
    scope.lineage.some(({ disposer }) => disposer?.taken.has(value))
  );
}

/** Has a binding's scope dispose of what the binding built. Says whether that can be disposed of. */
export function takeOwnership(binding: Binding, value: object): boolean {
  if (!disposerOf(value)) return false;
  if (!isBorrowed(binding, value)) {
    owners.set(value, binding.provider);
    disposerFor(binding.scope).add(binding, value);
  }
  return true;
}
