import { ResolutionError } from '../core/errors/resolution.js';
import { shared } from '../core/shared.js';
import type { Node } from './node.js';
import { nameOf, type Token } from './token.js';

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
}

export const trail: Trail = /* @__PURE__ */ shared<Trail>('trail', () => ({
  task: undefined,
  steps: [],
}));

/** The names of all that led to the present point. */
export function currentPath(): string[] {
  const steps = trail.steps.map((step) =>
    typeof step === 'string' ? step : nameOf(step.provider.token),
  );
  return [...(trail.task?.path ?? []), ...steps];
}

/** Runs `work` as part of a task. */
export function within<T>(task: Task | undefined, work: () => T): T {
  if (!task || task === trail.task) return work();
  const outer = { ...trail };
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
