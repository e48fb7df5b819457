import { AbortError } from '../errors/abort.js';
import { shared } from '../shared.js';
import { isObject } from '../values.js';

interface ErrorLike {
  name?: unknown;
  code?: unknown;
  cause?: unknown;
  /** axios, before it had a class for it. */
  __CANCEL__?: unknown;
}

const NAMES = /^(Abort|Cancel(l?ed|lation)?|APIUserAbort)Error$/;
const CODES: unknown[] = ['ABORT_ERR', 'ERR_CANCELED', 'UND_ERR_ABORTED'];
const MAX_CAUSES = 4;

const reasons = /* @__PURE__ */ shared('cancellations', () => new WeakSet<object>());

/** Notes that a caller gave up with this reason, which can be any error at all. */
export function markCancellation(reason: unknown): void {
  if (isObject(reason)) reasons.add(reason);
}

/** Whether a caller gave up with this very reason. */
export function isMarked(error: unknown): boolean {
  return reasons.has(error as object);
}

/** Whether an error says that the work was stopped on our side, however the client spells it. */
export function isCancellation(error: unknown, depth = 0): boolean {
  if (!isObject(error) || depth > MAX_CAUSES) return false;
  if (isMarked(error)) return true;
  const { name, code, cause, __CANCEL__ } = error as ErrorLike;
  // A client's own time limit aborts too, but that is the service's failure.
  if (name === 'TimeoutError') return false;
  const names = [name, error.constructor?.name];
  if (names.some((each) => typeof each === 'string' && NAMES.test(each))) return true;
  return CODES.includes(code) || __CANCEL__ === true || isCancellation(cause, depth + 1);
}

/** Whether a value is an `AbortSignal`, of any realm or of a polyfill. */
export function isSignal(value: unknown): value is AbortSignal {
  const signal = value as AbortSignal;
  return (
    isObject(value) &&
    typeof signal.addEventListener === 'function' &&
    typeof signal.aborted === 'boolean'
  );
}

/** The signal that is an argument, or an argument's `signal` or, as in Angular, `abortSignal`. */
export function signalIn(args: unknown[]): AbortSignal | undefined {
  for (const argument of args) {
    if (typeof argument !== 'object' || !argument) continue;
    if (isSignal(argument)) return argument;
    const { signal, abortSignal } = argument as Record<string, unknown>;
    if (isSignal(signal)) return signal;
    if (isSignal(abortSignal)) return abortSignal;
  }
  return undefined;
}

/** Why a signal was aborted. A polyfill, such as React Native's, may not say. */
export function reasonOf({ reason }: AbortSignal): unknown {
  return reason === undefined ? new AbortError('The signal was aborted.') : reason;
}
