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

async function runAll<T>(label: string, tasks: (() => T)[], limit: number): Promise<Awaited<T>[]> {
  const results: Awaited<T>[] = new Array(tasks.length);
  let started = 0;
  let failed = false;
  const work = async (): Promise<void> => {
    while (!failed && started < tasks.length) {
      const index = started++;
      try {
        results[index] = await tasks[index].call(undefined);
      } catch (error) {
        // The caller gets only the first failure.
        if (failed) report(LAYERS[label], undefined, error, 'error', 'a further task failed');
        failed = true;
        throw error;
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(limit, tasks.length) }, work));
  return results;
}

/** Runs tasks, at most `concurrency` at a time. Results keep task order; a failure starts no more. */
export async function executeInParallel<T>(
  tasks: Tasks<T>,
  concurrency: number,
): Promise<Awaited<T>[]> {
  const label = 'executeInParallel';
  return runAll(label, listTasks(label, tasks, 'concurrency', concurrency), concurrency);
}

/** Runs tasks in groups of `size`, each once the one before has ended. Results keep task order. */
export async function executeInBatch<T>(tasks: Tasks<T>, size: number): Promise<Awaited<T>[]> {
  const label = 'executeInBatch';
  const list = listTasks(label, tasks, 'size', size);
  const groups: Awaited<T>[][] = [];
  for (let start = 0; start < list.length; start += size) {
    groups.push(await runAll(label, list.slice(start, start + size), size));
  }
  return groups.flat(1) as Awaited<T>[];
}
