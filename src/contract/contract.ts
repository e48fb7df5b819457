import { type Blueprint, optimal, type Schemas, schemas } from 'optimal';
import { freezeOne } from '../core/classes/freeze.js';
import { check, misuse } from '../core/decorate/options.js';
import { isObject, isThenable, noop, tagOf } from '../core/values.js';
import { copyData, type DeepReadonly } from './copy.js';
import { isStandardSchema, type Issue, parsed, type StandardSchema } from './schema.js';

/** Each contract's options as they were given. A schema that transforms cannot take its own output. */
const inputs = /* @__PURE__ */ new WeakMap<object, object>();

interface Failure {
  readonly message: string;
  readonly path?: string;
  readonly errors?: Failure[];
}

/** optimal nests its errors, and only the innermost ones have the whole path to their field. */
function issuesOf({ message, path, errors = [] }: Failure, outer?: string): Issue[] {
  const field = path || outer;
  if (errors.length) return errors.flatMap((error) => issuesOf(error, field));
  return [{ message: message.replace(/^Invalid \w+ ".*?"\. /, ''), path: field?.split('.') }];
}

function byBlueprint(label: string, blueprint: object, options: object): unknown {
  check({ label }, 'what blueprint() returns', blueprint, [
    'a blueprint or a Standard Schema',
    isObject,
  ]);
  try {
    return optimal(blueprint as Blueprint<object>).validate(options);
  } catch (cause) {
    return parsed(`${label} has invalid options`, { issues: issuesOf(cause as Failure) });
  }
}

function bySchema(label: string, schema: StandardSchema, options: object): unknown {
  const verdict = schema['~standard'].validate(options);
  if (!isThenable(verdict)) return parsed(`${label} has invalid options`, verdict);
  verdict.then(noop, noop);
  return misuse({ label }, 'its schema is async, and a constructor cannot wait for it');
}

function apply<T extends object>(
  contract: Contract<T>,
  given: unknown,
  onConstruction: boolean,
): void {
  const spread = !onConstruction && typeof given === 'function';
  const changes: unknown = spread ? given(contract.options) : given;
  const label = contract.constructor.name;
  check({ label }, 'options', changes, [
    'an object',
    () => changes === undefined || tagOf(changes) === 'Object',
  ]);
  // `{ ...current }` hands back options that have been through the schema already.
  const current: object = contract.options ?? {};
  const changed = Object.entries(changes ?? {}).filter(
    ([name, value]) =>
      !Object.hasOwn(current, name) || !spread || value !== Reflect.get(current, name),
  );
  const blueprint = contract.blueprint(schemas, onConstruction);
  const input = copyData({
    ...inputs.get(contract),
    ...Object.fromEntries(changed),
  });
  const valid = isStandardSchema(blueprint)
    ? bySchema(label, blueprint, copyData(input))
    : byBlueprint(label, blueprint, copyData(input));
  inputs.set(contract, input);
  Object.defineProperty(contract, 'options', {
    value: copyData(valid, freezeOne),
    enumerable: true,
    configurable: true,
  });
}

/** A base for classes that take options, which it validates, completes and keeps read-only. */
export abstract class Contract<T extends object = object> {
  /** The validated options. They are copies, so the caller's own objects are not frozen. */
  declare readonly options: DeepReadonly<Required<T>>;

  constructor(options?: T) {
    apply(this, options, true);
  }

  /** What the options must be. At construction it runs before the subclass's fields are set. */
  abstract blueprint(schemas: Schemas, onConstruction?: boolean): Blueprint<T> | StandardSchema<T>;

  /** Changes some options, revalidates, and returns them all. After a failure the old ones stand. */
  configure(
    changes?:
      Partial<T> | ((current: DeepReadonly<Required<T>>) => Partial<T> | Partial<DeepReadonly<T>>),
  ): DeepReadonly<Required<T>> {
    apply(this, changes, false);
    return this.options;
  }
}
