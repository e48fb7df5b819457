import * as b from 'bedeck';
import { Validate, validate } from 'bedeck/contract';
import { z } from 'zod';

/** A decorator that wraps calls. A new one joins the guarantee suite by being listed here. */
export interface Specimen {
  name: string;
  decorator: (options?: object) => any;
  form?: (fn: any) => any;
  /** It leaves a synchronous method synchronous. */
  sync?: boolean;
  /** It shares, limits or retries promises, and so refuses an Observable. */
  awaits?: boolean;
  /** Concurrent calls on one owner share a run: those with equal `arguments`, or `all`. */
  shares?: 'arguments' | 'all';
  /** The event that shows it doing its job, when calls overlap, fail and hang. */
  does?: string;
  /** It cannot be written without parentheses. */
  needsArgument?: boolean;
  /** It takes no options object. */
  noOptions?: boolean;
}

const nothing = () => undefined;
const proceed = (next, ...args) => next(...args);
const passOn = (method) =>
  function (...args) {
    return method.apply(this, args);
  };

/** Allows one run for each list that a call passes. */
function justOnce() {
  const seen = new WeakSet();
  return (list) => !seen.has(list) && !!seen.add(list);
}

const formOf = (name: string) => b[name[0].toLowerCase() + name.slice(1)];

const optional = (name: string, traits: Partial<Specimen>): Specimen => ({
  name,
  decorator: (options) => b[name](options),
  form: (fn) => formOf(name)(fn),
  ...traits,
});

const given = (name: string, argument: unknown, traits: Partial<Specimen>): Specimen => ({
  name,
  decorator: (options) => (options ? b[name](argument, options) : b[name](argument)),
  form: (fn) => formOf(name)(fn, argument),
  needsArgument: true,
  ...traits,
});

export const catalogue: Specimen[] = [
  optional('Memoize', { sync: true, shares: 'arguments', does: 'join' }),
  optional('Once', { sync: true, shares: 'all', does: 'join' }),
  optional('PromiseCache', { awaits: true, shares: 'arguments', does: 'join' }),
  optional('MemoizeAsync', { awaits: true, shares: 'arguments', does: 'join' }),
  optional('SingleFlight', { awaits: true, shares: 'arguments', does: 'join' }),
  optional('PromiseOnce', { awaits: true, shares: 'all', does: 'join' }),
  given('Invalidates', ['unused'], { sync: true, awaits: true }),
  given('Debounce', 10, { awaits: true, shares: 'all', does: 'abort' }),
  given('Throttle', 10, { awaits: true, does: 'run' }),
  optional('Latest', { awaits: true, does: 'abort' }),
  given('Delay', 10, { awaits: true, does: 'run' }),
  { ...optional('Defer', { awaits: true, does: 'run' }), decorator: b.Defer as any },
  {
    name: 'Interval',
    decorator: (options) => b.Interval(5, justOnce(), options),
    form: (fn) => b.interval(fn, 5, justOnce()),
    awaits: true,
    does: 'abort',
    needsArgument: true,
  },
  optional('Mutex', { awaits: true, does: 'queue' }),
  given('Concurrency', 2, { awaits: true, does: 'queue' }),
  optional('Batch', { awaits: true, does: 'run' }),
  given('Timeout', 500, { awaits: true, does: 'timeout' }),
  given('Hedge', 100, { awaits: true, does: 'run' }),
  optional('Abortable', { awaits: true }),
  {
    ...optional('Retry', { awaits: true, does: 'retry' }),
    decorator: (options) => b.Retry({ delay: 1, ...options }),
  },
  optional('CircuitBreaker', { awaits: true, does: 'open' }),
  given(
    'Fallback',
    (error) => {
      throw error;
    },
    { sync: true, awaits: true, does: 'fallback' },
  ),
  {
    ...given('RateLimit', { limit: 1, per: 10 }, { awaits: true, does: 'queue' }),
    decorator: (options) => b.RateLimit({ limit: 1, per: 10, ...options }),
  },
  given('Before', nothing, { sync: true }),
  given('After', nothing, { sync: true }),
  given('Around', proceed, { sync: true }),
  given('BeforeAsync', nothing, {}),
  given('AfterAsync', nothing, {}),
  given('AroundAsync', proceed, {}),
  given('MapErrors', nothing, { sync: true, noOptions: true }),
  given('MapErrorsAsync', nothing, { noOptions: true }),
  given('Decorate', passOn, { sync: true }),
  {
    name: 'Deprecate',
    decorator: (options) => b.Deprecate('old', { logger: nothing, ...options }),
    form: (fn) => b.deprecate(fn, 'old', { logger: nothing }),
    sync: true,
  },
  {
    name: 'Validate',
    decorator: () => Validate(z.any()),
    form: (fn) => validate(fn, z.any()),
    sync: true,
    noOptions: true,
  },
  { name: 'Custom', decorator: b.createDecorator('Custom', passOn) as any, sync: true },
];
