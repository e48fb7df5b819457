import { AbortError } from '../errors/abort.js';
import { hasMethod, isObject, propertyOf } from '../values.js';

/** What clients put on their errors. */
interface ErrorLike {
  name?: unknown;
  code?: unknown;
  message?: unknown;
  cause?: unknown;
  status?: unknown;
  statusCode?: unknown;
  /** axios, before it had a class for a cancellation. */
  __CANCEL__?: unknown;
  /** axios keeps the reason only on the request's signal. */
  config?: { signal?: { reason?: Error } };
}

const NAMES = /^(Abort|Cancel(l?ed|lation)?|APIUserAbort)Error$/;
const CODES: unknown[] = ['ABORT_ERR', 'ERR_CANCELED', 'UND_ERR_ABORTED'];
const TIMED_OUT = /timed?[ _]?out/i;
const MAX_CAUSES = 4;

function isServiceFailure(status: unknown): boolean {
  return typeof status === 'number' && (status >= 500 || status === 408 || status === 429);
}

/** An error and its causes, nearest first. */
export function causesOf(error: unknown, left = MAX_CAUSES): ErrorLike[] {
  if (!isObject(error) || left < 0) return [];
  return [error, ...causesOf((error as ErrorLike).cause, left - 1)];
}

/** Whether an error says that the work was stopped on our side, however the client spells it. */
export function isCancellation(error: unknown): boolean {
  for (const cause of causesOf(error)) {
    const { name, code, message, status, statusCode, __CANCEL__ } = cause;
    // A client's own time limit aborts too, but that is the service's failure.
    if (name === 'TimeoutError') return false;
    const names = [name, cause.constructor?.name];
    if (names.some((each) => typeof each === 'string' && NAMES.test(each))) return true;
    if (CODES.includes(code) || __CANCEL__ === true) return true;
    // An error that says what went wrong has the last word, whatever caused it.
    const words = [...names, code, message].filter((each) => typeof each === 'string');
    if (words.some((each) => TIMED_OUT.test(each))) return false;
    if ([status, statusCode].some(isServiceFailure)) return false;
  }
  return false;
}

/** Whether work failed with this error only because its signal was aborted with `reason`. */
export function obeysSignal(error: unknown, reason: unknown): boolean {
  // `fetch` rejects with its signal's reason, which can be anything.
  return [error, ...causesOf(error)].includes(reason) || isCancellation(error);
}

/** Whether a value is an `AbortSignal`, of any realm or of a polyfill. */
export function isSignal(value: unknown): value is AbortSignal {
  return (
    isObject(value) &&
    hasMethod(value, 'addEventListener') &&
    typeof propertyOf(value, 'aborted') === 'boolean'
  );
}

/** The signal that is an argument, or an argument's `signal` or, as in Angular, `abortSignal`. */
export function signalIn(args: unknown[]): AbortSignal | undefined {
  for (const argument of args) {
    if (typeof argument !== 'object' || !argument) continue;
    const places = [argument, propertyOf(argument, 'signal'), propertyOf(argument, 'abortSignal')];
    const signal = places.find(isSignal);
    if (signal) return signal;
  }
  return undefined;
}

/** Why a signal was aborted. A polyfill, such as React Native's, may not say. */
export function reasonOf({ reason }: AbortSignal): unknown {
  return reason === undefined ? new AbortError('The signal was aborted.') : reason;
}
