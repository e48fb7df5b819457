import * as b from 'bedeck';
import { ObservableCache } from 'bedeck/rxjs';
import { of } from 'rxjs';

export interface MethodRow {
  make: () => any;
  /** How a method under this decorator hands over its result. By default, as a promise. */
  deliver?: (result: unknown, args: any[]) => unknown;
}

const nothing = () => undefined;
const proceed = (next: any, ...args: unknown[]) => next(...args);

/** A wrapper that copies nothing from the method. */
export const passOn = (method: any) =>
  function (this: unknown, ...args: unknown[]) {
    return method.apply(this, args);
  };

/** For `@Interval`: one run for each call. */
function oneRun() {
  let running = false;
  return () => (running = !running);
}

/** Every decorator for methods but `@Bind`. A new one joins all the matrices with a line here. */
export const methodDecorators: Record<string, MethodRow> = {
  Abortable: { make: () => b.Abortable },
  After: { make: () => b.After(nothing) },
  AfterAsync: { make: () => b.AfterAsync(nothing) },
  Around: { make: () => b.Around(proceed) },
  AroundAsync: { make: () => b.AroundAsync(proceed) },
  Assign: { make: () => b.Assign('team', 'shop') },
  Batch: { make: () => b.Batch },
  Before: { make: () => b.Before(nothing) },
  BeforeAsync: { make: () => b.BeforeAsync(nothing) },
  CircuitBreaker: { make: () => b.CircuitBreaker },
  Concurrency: { make: () => b.Concurrency(2) },
  Debounce: { make: () => b.Debounce(1) },
  Decorate: { make: () => b.Decorate(passOn) },
  Defer: { make: () => b.Defer },
  Delay: { make: () => b.Delay(1) },
  Deprecate: { make: () => b.Deprecate('old', { logger: nothing }) },
  Fallback: { make: () => b.Fallback(nothing) },
  Hedge: { make: () => b.Hedge(60_000) },
  Interval: { make: () => b.Interval(1, oneRun()) },
  Invalidates: { make: () => b.Invalidates(['unused']) },
  Latest: { make: () => b.Latest },
  MapErrors: { make: () => b.MapErrors(nothing) },
  MapErrorsAsync: { make: () => b.MapErrorsAsync(nothing) },
  Memoize: { make: () => b.Memoize },
  MemoizeAsync: { make: () => b.MemoizeAsync },
  Mutex: { make: () => b.Mutex },
  ObservableCache: { make: () => ObservableCache, deliver: (result) => of(result) },
  Once: { make: () => b.Once },
  PromiseCache: { make: () => b.PromiseCache({ ttl: 60_000 }) },
  Promised: { make: () => b.Promised, deliver: (result, args) => args.at(-2)(result) },
  PromiseOnce: { make: () => b.PromiseOnce },
  RateLimit: { make: () => b.RateLimit({ limit: 10, per: 1_000 }) },
  Retry: { make: () => b.Retry(2) },
  SingleFlight: { make: () => b.SingleFlight },
  Throttle: { make: () => b.Throttle(1) },
  Timeout: { make: () => b.Timeout(60_000) },
  createDecorator: { make: () => b.createDecorator('Custom', passOn) },
  compose: { make: () => b.compose(b.PromiseCache(), b.Retry(2), b.Timeout(60_000)) },
};

export interface ClassRow {
  make: () => any;
  /** Whether the decorator has had its effect on an instance that Nest built. */
  took: (instance: any) => boolean;
}

const provided = (instance: any) => b.defaultContainer.has(instance.constructor);
const recorded = (name: string) => (instance: any) =>
  b.readDecorators(instance.constructor).some((record) => record.name === name);

/** Every decorator for classes. Those in the matrix all have a method `find`. */
export const classDecorators: Record<string, ClassRow> = {
  Assign: { make: () => b.Assign('team', 'shop'), took: recorded('Assign') },
  Bind: { make: () => b.Bind, took: (instance) => Object.hasOwn(instance, 'find') },
  Deprecate: { make: () => b.Deprecate('old', { logger: nothing }), took: recorded('Deprecate') },
  Freeze: { make: () => b.Freeze, took: Object.isFrozen },
  Mixin: { make: () => b.Mixin({ mixed: () => true }), took: (instance) => instance.mixed() },
  Provide: { make: () => b.Provide(), took: provided },
  Seal: { make: () => b.Seal, took: Object.isSealed },
  Singleton: { make: () => b.Singleton, took: provided },
  WithFields: { make: () => b.WithFields, took: recorded('WithFields') },
};

/** The capitalised exports, errors aside, that go on neither a method nor a class. */
export const others = [
  'DIContainer',
  'Immutable',
  'Inject',
  'Lazy',
  'PromisePool',
  'SignatureDebouncer',
];

/** What a method under the row's decorator returns. */
export function resultFor({ deliver }: MethodRow, result: unknown, args: unknown[]): any {
  return deliver ? deliver(result, args) : Promise.resolve(result);
}

/** Leaves its target as it is, to fill the positions that are not under test. */
export const Nothing: any = nothing;
