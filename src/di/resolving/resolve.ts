import { adoptersOf } from '../../core/classes/adoption.js';
import { report } from '../../core/events.js';
import { createLayer } from '../../core/decorate/layer.js';
import { shared } from '../../core/shared.js';
import { isObject, isPromise, tagOf } from '../../core/values.js';
import { compile } from './compile.js';
import type { Dependency } from '../model/parameters.js';
import type { Edge, Node } from '../model/node.js';
import { absence, ambiguity, CYCLE } from './problems.js';
import type { Scope } from '../model/scope.js';
import { begin, currentPath, currentTask, end, failure, Task, traced, within } from './build.js';
import { nameOf, TOKEN } from '../model/token.js';

/** The scope that built an object, kept only for objects with decorated members. */
export const builders = /* @__PURE__ */ shared('builders', () => new WeakMap<object, Scope>());

/** What a dependency that nothing provides gives: `undefined` if it is optional, else an error. */
export function missing(scope: Scope, dependency: Dependency): undefined {
  const { token, optional } = dependency;
  if (optional && !scope.disposed) return undefined;
  throw failure(absence(scope, dependency), ...(TOKEN[1](token) ? [token!] : []));
}

function reportFailure(error: unknown): void {
  report(createLayer('DIContainer'), undefined, error);
}

/** Takes on a value that a node has built. */
export function keep(node: Node, value: unknown): unknown {
  const { cell, scope, provider } = node;
  if (isObject(value) && (provider.Class || provider.factory)) {
    // A factory may return something different each time, so nothing is remembered of it.
    const known = provider.Class ? node.adopters : undefined;
    const adopters = known ?? (node.adopters = adoptersOf(Object.getPrototypeOf(value) ?? {}));
    if (adopters.length && !builders.has(value)) {
      builders.set(value, scope);
      for (const adopt of adopters) adopt(value);
    }
    if (!known || node.disposable) node.disposable = scope.disposables.add(value);
  }
  if (cell) {
    cell.value = value;
    cell.built = true;
    for (const listener of cell.onBuilt?.splice(0) ?? []) listener();
  }
  return value;
}

/** Ends a task with an outcome that is on its way. A failure is not kept. */
export function complete(task: Task, outcome: Promise<[unknown]>): Promise<[unknown]> {
  const { cell, scope } = task.node;
  if (cell) cell.task = task;
  return (task.promise = outcome.finally(() => {
    task.done = true;
    if (cell) cell.task = undefined;
    if (scope.disposed) scope.disposables.drain().catch(reportFailure);
  }));
}

/** Runs a node's factory. If that gives a promise, the result is one too: of the kept value. */
export function runFactory(task: Task, trace: boolean): [unknown] | Promise<[unknown]> {
  const { node } = task;
  const { factory } = node.provider;
  const result = within(task, () =>
    trace ? traced(task, factory!) : factory!(node.scope.container),
  );
  node.provider.async = isPromise(result);
  if (!isPromise(result)) return [keep(node, result)];
  return result.then((value) => [keep(node, value)]);
}

/** Builds a class or follows an alias, given what its edges resolved to. */
export function construct(node: Node, args: unknown[]): unknown {
  const { provider } = node;
  if (provider.Class) return keep(node, Reflect.construct(provider.Class, args));
  const problem = ambiguity(provider);
  if (problem) throw failure(problem);
  return args[0];
}

function unfinished({ provider: { token } }: Node): string {
  return `${nameOf(token)} is built asynchronously and is not ready; ${currentTask()?.promise ? 'list it in deps, or ' : ''}use injectAsync`;
}

function callFactory(node: Node): unknown {
  if (node.provider.async) throw failure(unfinished(node));
  const task = new Task(node, currentPath(), currentTask());
  // Tracing has a cost, which a factory that may well be synchronous is spared.
  const outcome = runFactory(task, tagOf(node.provider.factory) === 'AsyncFunction');
  if (!isPromise(outcome)) {
    task.done = true;
    return outcome[0];
  }
  // The run goes on, and a later `injectAsync` joins it.
  complete(task, outcome as Promise<[unknown]>).catch(reportFailure);
  throw failure(unfinished(node));
}

function follow(scope: Scope, edge: Edge): unknown {
  return edge.node ? resolve(edge.node) : missing(scope, edge);
}

function build(node: Node): unknown {
  const { provider, scope, cell } = node;
  if (cell?.task) {
    const asker = currentTask();
    const cyclic = asker && cell.task.routeTo(asker);
    throw failure(cyclic ? CYCLE : unfinished(node), provider.token);
  }
  const outer = begin(node);
  try {
    if (provider.factory) return callFactory(node);
    const { edges } = node;
    const args = new Array<unknown>(edges.length);
    for (let index = 0; index < edges.length; index++) args[index] = follow(scope, edges[index]);
    return construct(node, args);
  } finally {
    end(node, outer);
  }
}

/** A node's value, built now if need be. */
export function resolve(node: Node): unknown {
  const { cell, shortcut } = node;
  if (cell?.built) return cell.value;
  if (shortcut) return shortcut();
  const value = build(node);
  node.shortcut = compile(node);
  return value;
}
