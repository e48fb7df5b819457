import { asyncHooks, type AsyncStorage } from '../../core/call/context.js';
import { shared } from '../../core/shared.js';
import { isPromise } from '../../core/values.js';
import { workerd } from '../../core/workerd.js';
import type { Binding } from '../model/scope.js';

/** A value in a box, so that a promise which was provided as a value is not awaited. */
export interface Built {
  readonly value: unknown;
}

/** What resolving gives. It is a promise only if a factory that it needs gave one. */
export type Outcome = Built | Promise<Built>;

/** One making of a binding's value. Through their parents, builds give the path in an error. */
export interface Build {
  readonly binding: Binding;
  /** The build that asked for this one. */
  parent: Build | undefined;
  /** The field through which it was asked for, as `Class.field`. */
  readonly field: string | undefined;
  /** Whether it has begun and not ended. */
  active: boolean;
  /** For a factory under `injectAsync`: its `deps`, built ahead, until it injects them. */
  prepared: Map<Binding, Built[]> | undefined;
}

interface Context {
  /** The build whose code is on the stack. */
  current: Build | undefined;
  /** Carries a factory's build past each `await`. */
  storage: AsyncStorage<Build> | undefined;
  /** How many factories are running under `storage`. */
  traced: number;
}

export const context: Context = /* @__PURE__ */ shared<Context>('di.context', () => ({
  current: undefined,
  storage: undefined,
  traced: 0,
}));

/** The build that the running code belongs to. `carried` is that of a factory's own container. */
export function currentBuild(carried?: Build): Build | undefined {
  if (context.current) return context.current;
  const build = carried ?? (context.traced ? context.storage!.getStore() : undefined);
  return build?.active ? build : undefined;
}

/** A build and those that led to it, nearest first. */
export function ancestry(build: Build | undefined): Build[] {
  const builds: Build[] = [];
  for (let each = build; each; each = each.parent) builds.push(each);
  return builds;
}

/** Whether a build is of the binding, or was led to by one of it. */
export function isWithin(build: Build | undefined, binding: Binding): boolean {
  for (let each = build; each?.active; each = each.parent)
    if (each.binding === binding) return true;
  return false;
}

/** Runs `work` as part of a build. */
export function within<T>(build: Build | undefined, work: () => T): T {
  const outer = context.current;
  context.current = build;
  try {
    return work();
  } finally {
    context.current = outer;
  }
}

/** Goes on as part of the current build: at once, unless one of the inputs is a promise. */
export function whenReady<T, R>(
  inputs: (T | Promise<T>)[],
  next: (values: T[]) => R | Promise<R>,
): R | Promise<R> {
  if (!inputs.some(isPromise)) return next(inputs as T[]);
  const build = context.current;
  return Promise.all(inputs).then((values) => within(build, () => next(values)));
}

/**
 * Runs a factory so that what it asks for after an `await` is known to come from its build: by
 * Node's async context, or elsewhere by handing it a view of the container that carries the build.
 */
export function traced(build: Build, factory: (container: object) => unknown): unknown {
  const { container } = build.binding.scope;
  // workerd's storage cannot be disabled.
  if (!asyncHooks || workerd) return factory(Object.create(container, { build: { value: build } }));
  const storage = (context.storage ??= new asyncHooks.AsyncLocalStorage<Build>());
  // While it is enabled, it slows every promise in the process.
  const leave = (): void => void (--context.traced === 0 && storage.disable());
  let result: unknown;
  context.traced++;
  try {
    return (result = storage.run(build, factory, container));
  } finally {
    if (isPromise(result)) result.then(leave, leave);
    else leave();
  }
}
