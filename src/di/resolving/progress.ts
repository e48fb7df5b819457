import type { ResolutionError } from '../../core/errors/resolution.js';
import { shared } from '../../core/shared.js';
import { noop } from '../../core/values.js';
import type { Binding } from '../model/scope.js';
import { pathsFrom } from '../model/traversal.js';
import { type Build, type Built, context } from './build.js';
import { CYCLE, failure, nameOfBinding, reportFailure, stepsOf } from './problems.js';

/** A build of a singleton or scoped value that waits for a promise. Others wait for it in turn. */
export interface PendingBuild {
  readonly build: Build;
  readonly promise: Promise<Built>;
  /** The builds that wait for it, besides its parent. */
  readonly joiners: Build[];
  /** Whether an `injectAsync` has joined it, and so will hear if it fails. */
  joined: boolean;
}

export const pendingBuilds: WeakMap<Binding, PendingBuild> = /* @__PURE__ */ shared(
  'di.pending',
  () => new WeakMap(),
);

/** A build that has not begun. */
export function createBuild(binding: Binding, field?: string): Build {
  return { binding, field, parent: undefined, active: false, prepared: undefined };
}

/** The error for asking for a binding while it is being built. */
export function cycleAt({ provider }: Binding, field?: string): ResolutionError {
  return failure(CYCLE, stepsOf(provider, field));
}

/** Makes a build the current one, as part of the one that was. */
export function begin(build: Build): void {
  build.parent = context.current;
  build.active = true;
  context.current = build;
}

/** Goes back to the build's parent. Unless it waits for a promise, the build is over. */
export function leave(build: Build, waits = false): void {
  context.current = build.parent;
  if (!waits) end(build);
}

function end(build: Build): void {
  build.active = false;
  // What a factory leaves running holds its build, and must not hold the request that asked.
  build.parent = undefined;
}

/** Keeps a build active until its promise settles. A failure is not kept. */
export function endWith(build: Build, outcome: Promise<Built>): Promise<Built> {
  const { binding } = build;
  const promise = outcome.finally(() => {
    pendingBuilds.delete(binding);
    end(build);
  });
  // Whoever asked may fail for another reason before it gets to wait.
  promise.catch(noop);
  if (binding.provider.lifetime !== 'transient')
    pendingBuilds.set(binding, { build, promise, joiners: [], joined: false });
  return promise;
}

/** Waits for a pending build, as part of the current one. */
export function join(pending: PendingBuild): Promise<Built> {
  if (context.current) pending.joiners.push(context.current);
  pending.joined = true;
  return pending.promise;
}

/** Lets a build go on without whoever asked for it. A later `injectAsync` may join it. */
export function detach(build: Build, promise: Promise<Built>): void {
  const pending = pendingBuilds.get(build.binding);
  build.parent = undefined;
  promise.catch((error: unknown) => pending?.joined || reportFailure(error));
}

function waitersOf(build: Build): Build[] {
  const joiners = pendingBuilds.get(build.binding)?.joiners ?? [];
  return [...(build.parent ? [build.parent] : []), ...joiners].filter(({ active }) => active);
}

/** Throws if the pending build waits for the current one, which can then never have its value. */
export function refuseDeadlock({ build }: PendingBuild): void {
  if (!context.current) return;
  const [waiters] = pathsFrom(context.current, waitersOf, (each) => each === build);
  if (!waiters) return;
  const cycle = [...waiters.reverse().slice(1), build];
  throw failure(
    CYCLE,
    cycle.map(({ binding }) => nameOfBinding(binding)),
    build,
  );
}
