import { type Blueprint, optimal } from 'optimal';
import { isObject } from '../core/values.js';
import type { Issue, Verdict } from './schema.js';

interface Failure {
  readonly message: string;
  readonly path?: string;
  readonly errors?: Failure[];
}

/** optimal writes a path as `db.ports[1]`. Only the input can say whether a dot is part of a key. */
function splitPath(path: string, input: unknown): PropertyKey[] {
  if (!path) return [];
  const [bracketed, index] = /^\[(\d+)]/.exec(path) ?? [];
  const own = Object.keys(isObject(input) ? input : {})
    .filter((key) => key && path.startsWith(key) && /^($|[.[])/.test(path.slice(key.length)))
    .sort((one, other) => other.length - one.length);
  const written = bracketed ?? own[0] ?? /^.[^.[]*/s.exec(path)![0];
  const key = bracketed ? Number(index) : written;
  const rest = path.slice(written.length).replace(/^\./, '');
  return [key, ...splitPath(rest, isObject(input) ? Reflect.get(input, key) : undefined)];
}

/** optimal nests its errors, and only the innermost ones have the whole path to their field. */
function issuesOf({ message, path, errors = [] }: Failure, input: object, outer = ''): Issue[] {
  const field = path || outer;
  if (errors.length) return errors.flatMap((error) => issuesOf(error, input, field));
  return [{ message: message.replace(/^Invalid \w+ ".*?"\. /, ''), path: splitPath(field, input) }];
}

/** What an optimal blueprint says of a value, as a Standard Schema would say it. */
export function runBlueprint(blueprint: object, input: object): Verdict {
  try {
    return { value: optimal(blueprint as Blueprint<object>).validate(input) };
  } catch (failure) {
    return { issues: issuesOf(failure as Failure, input) };
  }
}
