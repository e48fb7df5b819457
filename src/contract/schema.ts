import { BedeckError } from '../core/errors/base.js';
import { hasMethod } from '../core/values.js';

/** One thing that is wrong with a value. */
export interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** What a Standard Schema says of a value. */
export type Verdict<T = unknown> =
  { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** A schema of zod, valibot or any other library that follows Standard Schema. */
export interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => Verdict<Output> | Promise<Verdict<Output>>;
  };
}

/** Options or arguments did not fit their schema. The message names class and field. */
export class ValidationError extends BedeckError {
  /** @internal */
  static override get bedeckName(): string {
    return 'ValidationError';
  }

  constructor(
    message?: string,
    /** What the schema found wrong. */
    readonly issues: readonly Issue[] = [],
  ) {
    super(message);
  }
}

export function isStandardSchema(value: unknown): value is StandardSchema {
  return hasMethod((value as StandardSchema | undefined)?.['~standard'], 'validate');
}

type ZodResult = { success: true; data: unknown } | { success: false; error: { issues: Issue[] } };

interface ZodSchema extends StandardSchema {
  safeParse(value: unknown): ZodResult;
  safeParseAsync(value: unknown): Promise<ZodResult>;
}

function isZod(schema: StandardSchema): schema is ZodSchema {
  return Reflect.get(schema['~standard'], 'vendor') === 'zod' && hasMethod(schema, 'safeParse');
}

function verdictOf(result: ZodResult): Verdict {
  return result.success ? { value: result.data } : { issues: result.error.issues };
}

/** What a schema says of a value. It is a promise only if the schema is async. */
export function runSchema(schema: StandardSchema, value: unknown): Verdict | Promise<Verdict> {
  if (!isZod(schema)) return schema['~standard'].validate(value);
  // zod's `validate` takes any error for a sign of an async schema, and hides it in a promise.
  try {
    return verdictOf(schema.safeParse(value));
  } catch (error) {
    if (!/during synchronous parse/.test((error as Error | undefined)?.message ?? '')) throw error;
    return schema.safeParseAsync(value).then(verdictOf);
  }
}

/** The keys that lead to an issue's value. */
export function keysOf({ path = [] }: Issue): PropertyKey[] {
  return Array.from(path, (step) => (typeof step === 'object' && step ? step.key : step));
}

/** The parsed value. Otherwise it throws, starting with `subject`. */
export function parsed(subject: string, verdict: Verdict): unknown {
  if (!verdict.issues) return verdict.value;
  const lines = verdict.issues.map((issue) => {
    const field = keysOf(issue).map(String).join('.');
    return field ? `${field}: ${issue.message}` : issue.message;
  });
  throw new ValidationError(`${subject}: ${lines.join('; ')}`, verdict.issues);
}
