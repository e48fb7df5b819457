import { dropError } from '../../core/call/drops.js';
import { ResolutionError } from '../../core/errors/resolution.js';
import { TimeoutError } from '../../core/errors/timeout.js';
import { createLayer } from '../../core/decorate/layer.js';
import { setTimer } from '../../core/call/clock.js';
import { noop } from '../../core/values.js';
import { fieldEdges } from '../decorators/inject.js';
import type { Node } from '../model/node.js';
import { CYCLE } from './problems.js';
import { complete, construct, missing, runFactory } from './resolve.js';
import type { Scope, Waiter } from '../model/scope.js';
import { failure, Task, within } from './build.js';
import { nameOf, type Token } from '../model/token.js';

/** How long `injectAsync` waits. */
export interface InjectAsyncOptions {
  /** Rejects with a `TimeoutError` after so long. Default: no limit. */
  timeout?: number;
  /** Rejects with the signal's reason when it fires. */
  signal?: AbortSignal;
}

async function build(task: Task): Promise<[unknown]> {
  const { node } = task;
  const { scope, provider } = node;
  // Lets the task be recorded before anything can ask for it again.
  await undefined;
  const boxes = await Promise.all(
    node.edges.map(async (edge) =>
      edge.node ? request(edge.node, task) : [within(task, () => missing(scope, edge))],
    ),
  );
  const args = boxes.map(([value]) => value);
  if (!provider.factory) return [within(task, () => construct(node, args))];
  return runFactory(task, true);
}

/** The tasks of the cycle that `asker` would close by waiting for the node, if it would. */
function cycleThrough(node: Node, asker: Task): Task[] | undefined {
  if (node.cell) return node.cell.task?.routeTo(asker);
  for (let task: Task | undefined = asker; task && !task.done; task = task.parent) {
    if (task.node.provider === node.provider && task.node.scope === node.scope) return [task];
  }
  return undefined;
}

async function request(node: Node, asker: Task | undefined): Promise<[unknown]> {
  const { cell, provider } = node;
  if (cell?.built) return [cell.value];
  const cycle = asker && cycleThrough(node, asker);
  if (cycle) {
    // Where two requests met halfway, the path so far holds only part of the cycle.
    const closed = asker.path.includes(nameOf(provider.token));
    const tokens = closed ? [provider.token] : cycle.map((task) => task.node.provider.token);
    throw within(asker, () => failure(CYCLE, ...tokens));
  }
  const task =
    cell?.task ?? new Task(node, [...(asker?.path ?? []), nameOf(provider.token)], asker);
  asker?.waitsFor.add(task);
  return task.promise ?? complete(task, build(task));
}

/** The factories behind injected fields, which must have finished before a field can be read. */
function factoriesBehindFields(root: Node): Node[] {
  const direct = new Set([root]);
  const behind = new Set<Node>();
  for (const node of direct) {
    for (const edge of node.edges) if (edge.node) direct.add(edge.node);
    for (const edge of fieldEdges(node)) if (edge.node) behind.add(edge.node);
  }
  for (const node of behind) {
    for (const edge of [...node.edges, ...fieldEdges(node)]) if (edge.node) behind.add(edge.node);
  }
  return [...behind].filter(({ provider, cell }) => provider.factory && cell);
}

async function resolveAsync(node: Node, asker: Task | undefined): Promise<[unknown]> {
  // The caller may be a constructor or factory that has yet to return.
  await undefined;
  const live = asker?.done ? undefined : asker;
  // A field may be provided later or be part of a cycle, so such errors are left to its read.
  const tolerate = (error: unknown): void => {
    if (!(error instanceof ResolutionError)) throw error;
  };
  await Promise.all(factoriesBehindFields(node).map((each) => request(each, live).catch(tolerate)));
  return request(node, live);
}

/** Waits until a token is provided, and then for everything that it needs. */
export function injectAsync(
  scope: Scope,
  token: Token,
  { timeout = Infinity, signal }: InjectAsyncOptions,
  asker: Task | undefined,
): Promise<unknown> {
  const label = `injectAsync(${nameOf(token)})`;
  let resolve!: (value: unknown) => void;
  let reject!: (error: unknown) => void;
  const promise = new Promise((...settle) => ([resolve, reject] = settle));
  const leave = (): void => {
    stopTimer();
    signal?.removeEventListener('abort', onAbort);
    for (const { waiters } of scope.lineage) waiters.delete(waiter);
  };
  const fail = (error: unknown): void => (leave(), reject(error));
  const onAbort = (): void => fail(signal!.reason);
  let started = false;
  const waiter: Waiter = {
    wake() {
      const node = started ? undefined : scope.find(token);
      if (!node) return;
      started = true;
      resolveAsync(node, asker).then(([value]) => (leave(), resolve(value)), fail);
    },
    drop() {
      promise.catch(noop);
      fail(dropError([{ ...createLayer('DIContainer'), label }], 'disposed of'));
    },
  };
  const stopTimer = setTimer(() => {
    const awaited = started ? 'it was not built' : 'nothing provided it';
    fail(new TimeoutError(`${label}: ${awaited} within ${timeout} ms.`));
  }, timeout);

  signal?.addEventListener('abort', onAbort);
  for (const { waiters } of scope.lineage) waiters.add(waiter);
  if (signal?.aborted) onAbort();
  else waiter.wake();
  return promise;
}
