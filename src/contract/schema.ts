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
  static override readonly bedeckName = 'ValidationError';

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

/** The parsed value. Otherwise it throws, starting with `subject`. */
export function parsed(subject: string, verdict: Verdict): unknown {
  if (!verdict.issues) return verdict.value;
  const lines = verdict.issues.map(({ message, path = [] }) => {
    const field = Array.from(path, (step) =>
      String(typeof step === 'object' ? step.key : step),
    ).join('.');
    return field ? `${field}: ${message}` : message;
  });
  throw new ValidationError(`${subject}: ${lines.join('; ')}`, verdict.issues);
}
