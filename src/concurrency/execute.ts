import { report } from '../core/events.js';
import { createLayer, type Layer } from '../core/decorate/layer.js';
import { check, COUNT, FUNCTION } from '../core/decorate/options.js';
import { hasMethod } from '../core/values.js';

type Tasks<T> = Iterable<() => T>;

/** One for each function, so that a warning is given once. */
const LAYERS: Record<string, Layer> = {
  executeInParallel: /* @__PURE__ */ createLayer('executeInParallel'),
  executeInBatch: /* @__PURE__ */ createLayer('executeInBatch'),
};

function listTasks<T>(label: string, tasks: Tasks<T>, name: string, limit: number): (() => T)[] {
  check({ label }, 'tasks', tasks, ['a list', () => hasMethod(tasks, Symbol.iterator)]);
  check({ label }, name, limit, COUNT);
  const list = [...tasks];
  for (const task of list) check({ label }, 'each task', task, FUNCTION);
  return list;
}

function runAll<T>(label: string, tasks: (() => T)[], limit: number): Promise<Awaited<T>[]> {
  return new Promise((resolve, reject) => {
    const results: Awaited<T>[] = new Array(tasks.length);
    let started = 0;
    let left = tasks.length;
    let failed = false;
    const fail = (error: unknown): void => {
      // The caller gets only the first failure.
      if (failed) report(LAYERS[label], undefined, error, 'error', 'a further task failed');
      failed = true;
      reject(error);
    };
    const startNext = (): void => {
      if (!left) return resolve(results);
      if (failed || started === tasks.length) return;
      const index = started++;
      try {
        Promise.resolve(tasks[index].call(undefined)).then((result) => {
          results[index] = result;
          left--;
          startNext();
        }, fail);
      } catch (error) {
        fail(error);
      }
    };
    if (!left) resolve(results);
    for (let slots = Math.min(limit, left); slots > 0; slots--) startNext();
  });
}

/** Runs tasks, at most `concurrency` at a time. Results keep task order; a failure starts no more. */
export function executeInParallel<T>(tasks: Tasks<T>, concurrency: number): Promise<Awaited<T>[]> {
  const label = 'executeInParallel';
  return new Promise((resolve) => {
    resolve(runAll(label, listTasks(label, tasks, 'concurrency', concurrency), concurrency));
  });
}

/** Runs tasks in groups of `size`, each once the one before has ended. Results keep task order. */
export function executeInBatch<T>(tasks: Tasks<T>, size: number): Promise<Awaited<T>[]> {
  const label = 'executeInBatch';
  return new Promise((resolve, reject) => {
    const list = listTasks(label, tasks, 'size', size);
    const results: Awaited<T>[] = [];
    const runNext = (): void => {
      if (results.length === list.length) return resolve(results);
      runAll(label, list.slice(results.length, results.length + size), size).then((group) => {
        for (const result of group) results.push(result);
        runNext();
      }, reject);
    };
    runNext();
  });
}
