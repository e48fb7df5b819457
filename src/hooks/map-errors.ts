import { cancellable } from '../core/call/with-call.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { follow } from '../core/call/drops.js';
import { report } from '../core/events.js';
import type { Layer } from '../core/decorate/layer.js';
import type { Rule } from '../core/decorate/options.js';
import { CALLED_KINDS } from '../core/decorate/site.js';
import { rejectOnThrow } from '../core/call/promises.js';
import type { AnyFunction, AsyncFn, Fn, HookDecorator } from '../core/types.js';
import { isObject, isPromise, noop } from '../core/values.js';
import type { AsyncHookDecorator } from './hook.js';

/** Returns the error to throw in place of `error`, or `undefined` to leave it to the next mapper. */
export type ErrorMapper<This = unknown, Mapped = Error | undefined | void> = {
  // A method's parameter is bivariant, so a mapper may declare the kind of error it expects.
  map(this: This, error: unknown): Mapped;
}['map'];

type AsyncErrorMapper<This> = ErrorMapper<
  This,
  Error | undefined | void | PromiseLike<Error | undefined | void>
>;

type Mappers = { mappers: Fn[] };

const MAPPERS: Rule = [
  'one or more functions',
  (list) => Array.isArray(list) && !!list.length && list.every((fn) => typeof fn === 'function'),
];

/** Errors whose `cause` was set here. A mapper may return one error again and again. */
const caused = /* @__PURE__ */ new WeakSet<object>();

/** Whether `error` is `inner`, or leads to it by its causes or the errors that it aggregates. */
function leadsTo(error: unknown, inner: object): boolean {
  // Items added to a set are visited by the loop over it, each once.
  const reached = new Set([error]);
  for (const each of reached) {
    if (!isObject(each)) continue;
    const { cause, errors } = each as { cause?: unknown; errors?: unknown };
    for (const next of [cause, ...(Array.isArray(errors) ? errors : [])]) reached.add(next);
  }
  return reached.has(inner);
}

function withCause(mapped: object, value: unknown): object {
  const isFree = (mapped as Error).cause === undefined || caused.has(mapped);
  if (isFree && !leadsTo(value, mapped)) {
    Reflect.defineProperty(mapped, 'cause', { value, writable: true, configurable: true });
    caused.add(mapped);
  }
  return mapped;
}

function mapNow(layer: Layer, mappers: Fn[], self: unknown, error: unknown): unknown {
  for (const mapper of mappers) {
    const mapped = mapper.call(self, error);
    if (isPromise(mapped)) {
      mapped.then(noop, (failure: unknown) => report(layer, self, failure));
      const message = `${layer.label}: a mapper returned a promise; use @MapErrorsAsync.`;
      return new TypeError(message, { cause: error });
    }
    if (isObject(mapped)) return withCause(mapped, error);
  }
  return error;
}

function mapLater([mapper, ...rest]: Fn[], self: unknown, error: unknown): Promise<never> {
  if (!mapper) throw error;
  return Promise.resolve(mapper.call(self, error)).then((mapped) => {
    if (isObject(mapped)) throw withCause(mapped, error);
    return mapLater(rest, self, error);
  });
}

function mapping(name: string, build: Behaviour<Mappers>['build']): Behaviour<Mappers> {
  const expand = (mappers: unknown[]): unknown => ({ mappers });
  return {
    name,
    on: CALLED_KINDS,
    required: ['mappers'],
    rules: { mappers: MAPPERS },
    expand,
    build,
  };
}

const MAP_ERRORS = mapping('MapErrors', (layer, { mappers }, next) => (self, args, run) => {
  const fail = (error: unknown): never => {
    throw run?.aborted ? error : mapNow(layer, mappers, self, error);
  };
  let result: unknown;
  try {
    result = next(self, args, run);
  } catch (error) {
    fail(error);
  }
  return isPromise(result) ? follow(layer, result, undefined, fail) : result;
});

const MAP_ERRORS_ASYNC = mapping('MapErrorsAsync', (layer, { mappers }, below) => {
  const next = rejectOnThrow(layer, below);
  return cancellable(layer, (self, args, run) =>
    follow(layer, next(self, args, run), undefined, (error) =>
      mapLater(run?.aborted ? [] : mappers, self, error),
    ),
  );
});

/** Replaces a throw or rejection with the first error that a mapper returns for it. */
export function MapErrors<This>(...mappers: ErrorMapper<This>[]): HookDecorator<This>;
export function MapErrors(...input: unknown[]): unknown {
  return decorator(MAP_ERRORS, input);
}

/** The function form of `@MapErrors`. */
export function mapErrors<F extends AnyFunction>(
  fn: F,
  ...mappers: ErrorMapper<ThisParameterType<F>>[]
): F {
  return functionForm(MAP_ERRORS, fn, ...mappers);
}

/** Like `@MapErrors`, but awaits the method and the mappers. */
export function MapErrorsAsync<This>(
  ...mappers: AsyncErrorMapper<This>[]
): AsyncHookDecorator<This, never>;
export function MapErrorsAsync(...input: unknown[]): unknown {
  return decorator(MAP_ERRORS_ASYNC, input);
}

/** The function form of `@MapErrorsAsync`. */
export function mapErrorsAsync<This, A extends unknown[], R>(
  fn: Fn<This, A, R>,
  ...mappers: AsyncErrorMapper<NoInfer<This>>[]
): AsyncFn<This, A, R> {
  return functionForm(MAP_ERRORS_ASYNC, fn, ...mappers);
}
