// Walks over a directed graph. None recurses, since a chain of fields may be longer than the stack.

type Successors<T> = (vertex: T) => Iterable<T>;

/** All that the roots reach, each after what it leads to, cycles aside. It skips and adds to `seen`. */
export function postOrder<T>(roots: Iterable<T>, next: Successors<T>, seen = new Set<T>()): T[] {
  const order: T[] = [];
  const path: T[] = [];
  const untried = [roots[Symbol.iterator]()];
  while (untried.length) {
    const { done, value } = untried.at(-1)!.next();
    if (done) {
      untried.pop();
      order.push(...path.splice(-1));
    } else if (!seen.has(value)) {
      seen.add(value);
      path.push(value);
      untried.push(next(value)[Symbol.iterator]());
    }
  }
  return order;
}

/** The shortest path from `start` to each goal that it reaches. */
export function pathsFrom<T>(start: T, next: Successors<T>, isGoal: (vertex: T) => boolean): T[][] {
  const previous = new Map<T, T | undefined>([[start, undefined]]);
  for (const vertex of previous.keys())
    for (const each of next(vertex)) if (!previous.has(each)) previous.set(each, vertex);
  return [...previous.keys()].filter(isGoal).map((goal) => {
    const path: T[] = [];
    for (let at: T | undefined = goal; at !== undefined; at = previous.get(at)) path.push(at);
    return path.reverse();
  });
}

/** Adds a value to the list that a map has for a key. */
export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  if (lists.has(key)) lists.get(key)!.push(value);
  else lists.set(key, [value]);
}

/**
 * The strongly connected components (Kosaraju's algorithm), each before those that it leads to.
 * Where that leaves a choice, a later root comes first.
 */
export function components<T>(roots: Iterable<T>, next: (vertex: T) => T[]): T[][] {
  const predecessors = new Map<T, T[]>();
  const vertices = postOrder(roots, (vertex) => {
    const successors = next(vertex);
    for (const each of successors) append(predecessors, each, vertex);
    return successors;
  });
  const placed = new Set<T>();
  return vertices
    .reverse()
    .map((vertex) => postOrder([vertex], (each) => predecessors.get(each) ?? [], placed))
    .filter(({ length }) => length);
}
