import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { follow } from '../core/call/drops.js';
import type { AnyFunction, MemberDecorator } from '../core/types.js';
import { isThenable } from '../core/values.js';
import {
  isStandardSchema,
  parsed,
  runSchema,
  type StandardSchema,
  type Verdict,
} from './schema.js';

type Schemas = readonly (StandardSchema | undefined)[];

/** The arguments that a method is given. Those without a schema may be anything. */
type Parsed<S extends Schemas> = [
  ...{ [At in keyof S]: S[At] extends StandardSchema<infer Output> ? Output : never },
  ...never[],
];

const VALIDATE: Behaviour<{ schemas: Schemas }> = {
  name: 'Validate',
  required: ['schemas'],
  rules: {
    schemas: [
      'Standard Schemas, with undefined for an argument to leave alone',
      (list) =>
        (list as Schemas).some(Boolean) &&
        (list as Schemas).every((each) => each === undefined || isStandardSchema(each)),
    ],
  },
  expand: (schemas) => ({ schemas }),
  build:
    (layer, { schemas }, next) =>
    (self, args, run) => {
      const proceed = (verdicts: unknown): unknown => {
        const values = [...args];
        (verdicts as (Verdict | undefined)[]).forEach((verdict, at) => {
          const value = verdict
            ? parsed(`${layer.label}: argument ${at} is invalid`, verdict)
            : args[at];
          if (at < args.length || value !== undefined) values[at] = value;
        });
        return next(self, values, run);
      };
      const verdicts = schemas.map((schema, at) => schema && runSchema(schema, args[at]));
      if (!verdicts.some(isThenable)) return proceed(verdicts);
      const outcome = Promise.all(verdicts).then((all) =>
        run?.aborted ? Promise.reject(run.reason) : proceed(all),
      );
      return follow(layer, outcome);
    },
};

/** Checks a method's arguments against Standard Schemas, by position, and passes on what they parse. */
export function Validate<const S extends Schemas>(
  ...schemas: S
): MemberDecorator<unknown, { value?: (...args: Parsed<S>) => unknown }>;
export function Validate(...input: unknown[]): unknown {
  return decorator(VALIDATE, input);
}

/** The function form of `@Validate`. */
export function validate<F extends AnyFunction>(fn: F, ...schemas: Schemas): F {
  return functionForm(VALIDATE, fn, ...schemas);
}
