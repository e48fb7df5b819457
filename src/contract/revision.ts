import { isObject } from '../core/values.js';
import { shapeOf } from '../keys/shapes.js';
import { copyData } from './copy.js';
import { keysOf, type Verdict } from './schema.js';

// A schema cannot take its own output: it would transform it again. Nor can it simply take its old
// input: it would generate its defaults anew. So it gets the old input of each unchanged value, and
// what it generated is put back in its output.

type Data = Record<PropertyKey, unknown>;
type Path = readonly PropertyKey[];

/** The options, or a value within them, before a change. */
export interface Previous {
  /** What the schema was given. */
  readonly input: unknown;
  /** What it made of that. */
  readonly output: unknown;
  /** What it makes of the same input now. Where this differs from `output`, it generates values. */
  readonly repeated: unknown;
}

function isData(value: unknown): value is Data {
  const shape = typeof value === 'object' && value && shapeOf(value);
  return shape === 'Object' || shape === 'Array';
}

function childOf(value: unknown, key: PropertyKey): unknown {
  return isData(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}

function within({ input, output, repeated }: Previous, key: PropertyKey): Previous {
  return {
    input: childOf(input, key),
    output: childOf(output, key),
    repeated: childOf(repeated, key),
  };
}

/** Replaces the value at a path, unless a schema's transform has taken its parent away. */
function update(root: unknown, path: Path, replace: (value: unknown) => unknown): void {
  const parent = path.slice(0, -1).reduce(childOf, root);
  const key = path.at(-1)!;
  const value = replace(childOf(parent, key));
  if (!isData(parent) || value === undefined) return;
  Object.defineProperty(parent, key, {
    value,
    enumerable: true,
    writable: true,
    configurable: true,
  });
}

/** Whether two values, instances included, hold the same as far as JSON can tell. */
function looksAlike(one: unknown, other: unknown): boolean {
  if (!isObject(one) || !isObject(other)) return Object.is(one, other);
  const spread = (_key: string, value: unknown): unknown =>
    value instanceof Map || value instanceof Set ? [...value] : value;
  try {
    return JSON.stringify(one, spread) === JSON.stringify(other, spread);
  } catch {
    return false;
  }
}

/** A value that was not changed: as it was, but for what the schema derives from one that was. */
function restore(previous: Previous, parsed: unknown, seen = new Set<unknown>()): unknown {
  const { output, repeated } = previous;
  if (isData(output) && isData(repeated) && isData(parsed)) {
    if (seen.has(parsed)) return parsed;
    seen.add(parsed);
    for (const key of Object.keys(output)) {
      update(parsed, [key], (child) => restore(within(previous, key), child, seen));
    }
    return parsed;
  }
  return looksAlike(output, repeated) && !looksAlike(repeated, parsed) ? parsed : output;
}

/** An equal number or string that was not read from the options has been set on purpose. */
function isHandedBack(given: unknown, output: unknown, isRead: boolean): boolean {
  return Object.is(given, output) && (isRead || isObject(given));
}

/** Where an item of a list was before: others may have been added or taken out in front of it. */
function formerKey(output: Data, key: string, item: unknown): PropertyKey {
  if (!Array.isArray(output) || Object.is(output[key], item)) return key;
  if (output.includes(item)) return output.indexOf(item);
  if (!isData(item)) return key;
  // A copy with changes comes from the item with which it shares most. On a tie, it has not moved.
  const fields = Object.entries(item);
  const likeness = output.map(
    (former) => fields.filter(([name, value]) => Object.is(childOf(former, name), value)).length,
  );
  const most = likeness.reduce((one, other) => Math.max(one, other), 0);
  return !most || likeness[+key] === most ? key : likeness.indexOf(most);
}

/** A map for the schema, with the old input of each value that is handed back. */
function mapInput(
  given: Map<unknown, unknown>,
  { input, output }: Previous,
  isRead: boolean,
): unknown {
  if (!(input instanceof Map && output instanceof Map)) return given;
  return new Map(
    Array.from(given, ([key, value]) => [
      key,
      input.has(key) && isHandedBack(value, output.get(key), isRead) ? input.get(key) : value,
    ]),
  );
}

/** Whether a list's input and output cannot be paired by position, as after a sort or a filter. */
function isRearranged({ input, output }: Previous): boolean {
  if (!Array.isArray(input) || !Array.isArray(output)) return false;
  const isMoved = (item: unknown, at: number): boolean =>
    item !== input[at] && input.includes(item);
  return (
    input.length !== output.length ||
    (output.some(isMoved) && output.every((item) => input.includes(item)))
  );
}

/** One change to validated options. */
export class Revision {
  /** What to give the schema. */
  readonly input: object;
  private readonly unchanged: { path: Path; previous: Previous }[] = [];
  private readonly seen = new Set<unknown>();

  /** `read` names the options that `changes` may merely hand back. */
  constructor(previous: Previous, changes: object, read: ReadonlySet<string>) {
    for (const name of Object.keys(previous.output as object)) {
      if (Object.hasOwn(changes, name)) continue;
      this.unchanged.push({ path: [name], previous: within(previous, name) });
    }
    const inputs = this.inputsOf(changes as Data, previous, [], (name) => read.has(name));
    const kept = Object.entries(previous.input as object).filter(
      ([name]) => !Object.hasOwn(changes, name),
    );
    this.input = copyData(Object.fromEntries([...kept, ...inputs]));
  }

  /** The schema's verdict on the changed options. */
  validate(parse: (input: object) => Verdict): Verdict {
    let verdict = parse(this.input);
    if (verdict.issues) {
      // A value that came with its parent's default has no input, and may now be asked for.
      const faulty = new Set(
        verdict.issues.map((issue) => JSON.stringify(keysOf(issue).map(String))),
      );
      const missing = this.unchanged.filter(
        ({ path, previous }) => previous.input === undefined && faulty.has(JSON.stringify(path)),
      );
      for (const { path, previous } of missing) update(this.input, path, () => previous.output);
      if (missing.length) verdict = parse(this.input);
    }
    if (verdict.issues) return verdict;

    const value = copyData(verdict.value);
    for (const { path, previous } of this.unchanged) {
      // An item without an input went in as it was. If it came out so too, it may have been moved.
      const list = path.slice(0, -1).reduce(childOf, value);
      const isIntact = (item: unknown): boolean => looksAlike(item, previous.output);
      if (previous.input === undefined && Array.isArray(list) && list.some(isIntact)) continue;
      update(value, path, (parsed) => restore(previous, parsed));
    }
    return { value };
  }

  private inputsOf(
    given: Data,
    previous: Previous,
    path: Path,
    isRead: (key: string) => boolean,
  ): [string, unknown][] {
    // Without its parent's input, nothing says how the schema would arrive at a value.
    const isPaired = isData(previous.input) && !isRearranged(previous);
    const parent = isPaired ? previous : { ...previous, input: undefined, repeated: undefined };
    return Object.entries(given).flatMap(([key, value]): [string, unknown][] => {
      const former = within(parent, formerKey(previous.output as Data, key, value));
      const input = this.inputOf(value, former, [...path, key], isRead(key));
      if (input !== undefined || value === undefined) return [[key, input]];
      // A default is left to the schema, but a list can have no gaps.
      return Array.isArray(given) ? [[key, value]] : [];
    });
  }

  private inputOf(given: unknown, previous: Previous, path: Path, isRead: boolean): unknown {
    if (isHandedBack(given, previous.output, isRead)) {
      this.unchanged.push({ path, previous });
      return previous.input;
    }
    if (given instanceof Map) return mapInput(given, previous, isRead);
    if (!isData(given) || !isData(previous.output) || this.seen.has(given)) return given;
    this.seen.add(given);
    const inputs = this.inputsOf(given, previous, path, () => isRead);
    const fields = Object.fromEntries(inputs);
    return Array.isArray(given) ? Object.assign([], fields) : fields;
  }
}
