import { type Blueprint, type Schemas, schemas } from 'optimal';
import { freezeOne } from '../core/classes/freeze.js';
import { check, misuse, type Rule } from '../core/decorate/options.js';
import { isObject, isThenable, noop, tagOf } from '../core/values.js';
import { runBlueprint } from './blueprint.js';
import { copyData, type DeepReadonly } from './copy.js';
import { Revision } from './revision.js';
import {
  isStandardSchema,
  parsed,
  runSchema,
  type StandardSchema,
  type Verdict,
} from './schema.js';

/** Each contract's options as they were given, before the schema completed and transformed them. */
const inputs = /* @__PURE__ */ new WeakMap<object, object>();

const OPTIONS: Rule = ['an object', (value) => value === undefined || tagOf(value) === 'Object'];
const BLUEPRINT: Rule = ['a blueprint or a Standard Schema', isObject];

function siteOf(contract: object): { label: string } {
  return { label: contract.constructor.name };
}

function parserOf<T extends object>(
  contract: Contract<T>,
  onConstruction: boolean,
): (input: object) => Verdict {
  const blueprint = contract.blueprint(schemas, onConstruction);
  check(siteOf(contract), 'what blueprint() returns', blueprint, BLUEPRINT);
  return (input) => {
    if (!isStandardSchema(blueprint)) return runBlueprint(blueprint, copyData(input));
    const verdict = runSchema(blueprint, copyData(input));
    if (!isThenable(verdict)) return verdict;
    verdict.then(noop, noop);
    return misuse(siteOf(contract), 'its schema is async, and a constructor cannot wait for it');
  };
}

function setOptions(contract: object, input: object, verdict: Verdict): void {
  const options = parsed(`${siteOf(contract).label} has invalid options`, verdict);
  inputs.set(contract, input);
  Object.defineProperty(contract, 'options', {
    value: copyData(options, freezeOne),
    enumerable: true,
    configurable: true,
  });
}

/** The parsed value, if there is one. Old options need not fit a blueprint that has changed. */
function attempt(parse: () => Verdict): unknown {
  try {
    return (parse() as { value?: unknown }).value;
  } catch {
    return undefined;
  }
}

/** A read-only copy of the options, which adds the name of each one that is read to `read`. */
function notingReads<O extends object>(options: O, read: Set<string>): O {
  const copy = Object.create(Object.getPrototypeOf(options) as object | null) as O;
  for (const [name, value] of Object.entries(options)) {
    Object.defineProperty(copy, name, { enumerable: true, get: () => (read.add(name), value) });
  }
  return Object.freeze(copy);
}

/** A base for classes that take options, which it validates, completes and keeps read-only. */
export abstract class Contract<T extends object = object> {
  /** The validated options. They are copies, so the caller's own objects are not frozen. */
  declare readonly options: DeepReadonly<Required<T>>;

  constructor(options?: T) {
    check(siteOf(this), 'options', options, OPTIONS);
    const input = copyData({ ...options });
    setOptions(this, input, parserOf(this, true)(input));
  }

  /** What the options must be. At construction it runs before the subclass's fields are set. */
  abstract blueprint(schemas: Schemas, onConstruction?: boolean): Blueprint<T> | StandardSchema<T>;

  /** Changes some options, revalidates, and returns them all. After a failure the old ones stand. */
  configure(
    changes?:
      Partial<T> | ((current: DeepReadonly<Required<T>>) => Partial<T> | Partial<DeepReadonly<T>>),
  ): DeepReadonly<Required<T>> {
    const read = new Set<string>();
    const given =
      typeof changes === 'function' ? changes(notingReads(this.options, read)) : changes;
    check(siteOf(this), 'options', given, OPTIONS);

    const parse = parserOf(this, false);
    const input = inputs.get(this)!;
    const previous = { input, output: this.options, repeated: attempt(() => parse(input)) };
    const revision = new Revision(previous, given ?? {}, read);
    setOptions(this, revision.input, revision.validate(parse));
    return this.options;
  }
}
