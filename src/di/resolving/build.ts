import { asyncHooks, type AsyncStorage } from '../../core/call/context.js';
import { ResolutionError } from '../../core/errors/resolution.js';
import { shared } from '../../core/shared.js';
import { isPromise } from '../../core/values.js';
import type { DIContainer } from '../container.js';
import type { Node } from '../model/node.js';
import { CYCLE } from './problems.js';
import type { Scope } from '../model/scope.js';
import { nameOf, type Token } from '../model/token.js';

/** A build that may outlast the call that started it. */
export class Task {
  readonly waitsFor = new Set<Task>();
  /** The value is boxed, so that a promise which was provided as a value is not awaited. */
  promise: Promise<[unknown]> | undefined = undefined;
  done = false;

  /** `path` names what led to it, and ends with its own token. */
  constructor(
    readonly node: Node,
    readonly path: readonly string[],
    readonly parent: Task | undefined,
  ) {}

  /** The tasks through which this one waits for `other`, if it does. */
  routeTo(other: Task, seen = new Set<Task>()): Task[] | undefined {
    if (this === other) return [this];
    if (this.done || seen.has(this)) return undefined;
    seen.add(this);
    for (const next of this.waitsFor) {
      const route = next.routeTo(other, seen);
      if (route) return [this, ...route];
    }
    return undefined;
  }
}

/** What is being built right now: a task, if any, and what has been entered since it began. */
interface Trail {
  task: Task | undefined;
  steps: (Node | string)[];
  storage?: AsyncStorage<Task>;
  /** How many factories are running under `storage`. */
  traced: number;
}

export const trail: Trail = /* @__PURE__ */ shared<Trail>('trail', () => ({
  task: undefined,
  steps: [],
  traced: 0,
}));

/** The task that the running code belongs to, if that can be known. */
export function currentTask(): Task | undefined {
  const task = trail.task ?? trail.storage?.getStore();
  return task?.done ? undefined : task;
}

/**
 * Runs a factory so that what it asks for after an `await` is known to come from its task: by
 * Node's async context, or elsewhere by handing it a view of the container that carries the task.
 */
export function traced(task: Task, factory: (container: DIContainer) => unknown): unknown {
  const { container } = task.node.scope;
  if (!asyncHooks) return factory(Object.create(container, { task: { value: task } }));
  const storage = (trail.storage ??= new asyncHooks.AsyncLocalStorage<Task>());
  // While it is enabled, it slows every promise in the process.
  const leave = (): void => void (--trail.traced === 0 && storage.disable());
  let result: unknown;
  trail.traced++;
  try {
    return (result = storage.run(task, factory, container));
  } finally {
    if (isPromise(result)) result.then(leave, leave);
    else leave();
  }
}

/** The names of all that led to the present point. */
export function currentPath(): string[] {
  const steps = trail.steps.map((step) =>
    typeof step === 'string' ? step : nameOf(step.provider.token),
  );
  return [...(currentTask()?.path ?? []), ...steps];
}

/** Runs `work` as part of a task. */
export function within<T>(task: Task | undefined, work: () => T): T {
  if (!task || task === trail.task) return work();
  const outer = { task: trail.task, steps: trail.steps };
  Object.assign(trail, { task, steps: [] });
  try {
    return work();
  } finally {
    Object.assign(trail, outer);
  }
}

/** A problem as a sentence, with the whole path that led to it. */
export function describe(problem: string, path: readonly string[]): string {
  return path.length > 1 ? `${problem}: ${path.join(' -> ')}` : `${problem}.`;
}

/** The error for a problem with the present build, or with a token that it needs. */
export function failure(problem: string, ...tokens: Token[]): ResolutionError {
  return new ResolutionError(describe(problem, [...currentPath(), ...tokens.map(nameOf)]));
}

/** Notes that a node is being built, which is a cycle if it is already. Gives what `end` needs. */
export function begin(node: Node): Scope | undefined {
  const { provider, scope } = node;
  const outer = provider.buildingIn;
  if (outer === scope) throw failure(CYCLE, provider.token);
  provider.buildingIn = scope;
  trail.steps.push(node);
  return outer;
}

export function end(node: Node, outer: Scope | undefined): void {
  trail.steps.pop();
  node.provider.buildingIn = outer;
}
