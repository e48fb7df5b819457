import { tryAsync } from '../core/call/callbacks.js';
import { isCancellation, isMarked, signalIn } from '../core/call/cancellations.js';
import { isFailure } from '../core/call/promises.js';
import type { Layer } from '../core/decorate/layer.js';

/** Chooses the errors that a decorator acts on. */
export interface WhenOptions<This = unknown> {
  /** Whether to act on this error. It may be async, and its parameter may name a kind of error. */
  when?(this: This, error: unknown): unknown;
}

/** Chooses the errors and the results that count as failures. */
export interface FailureOptions<This = unknown, V = unknown> extends WhenOptions<This> {
  /** Makes a result count as a failure, as a `Response` of 503 should. It may be async. */
  whenResult?(this: This, result: V): unknown;
}

interface HttpError {
  name?: unknown;
  status?: unknown;
  statusCode?: unknown;
  response?: { status?: unknown };
}

interface AbortedRequest {
  cause?: Error;
  /** axios keeps the reason only on the request's signal. */
  config?: { signal?: { reason?: Error } };
}

/** Whether a request was aborted by a time limit, as with `AbortSignal.timeout`. */
function ranOutOfTime(error: unknown): boolean {
  const { cause, config } = (error ?? {}) as AbortedRequest;
  const reason = cause ?? config?.signal?.reason;
  return reason?.name === 'TimeoutError' && !isCancellation(reason);
}

/** Whether the error comes of the caller's own signal, and not of a time limit. */
function callerGaveUp(error: unknown, args: unknown[]): boolean {
  if (isMarked(error)) return true;
  const signal = signalIn(args);
  if (!signal?.aborted || (signal.reason as Error | undefined)?.name === 'TimeoutError')
    return false;
  // `fetch` rejects with its signal's reason, which can be anything.
  return signal.reason === error || isCancellation(error);
}

/** Whether an error says nothing about the service, because the request was stopped on our side. */
export function wasStoppedHere(error: unknown, args: unknown[]): boolean {
  if ((error as HttpError | undefined)?.name === 'CircuitOpenError') return true;
  return callerGaveUp(error, args) || (isCancellation(error) && !ranOutOfTime(error));
}

function isClientError(error: unknown): boolean {
  const { status, statusCode, response } = (error ?? {}) as HttpError;
  const code = [status, statusCode, response?.status].find((each) => typeof each === 'number');
  return code !== undefined && code >= 400 && code < 500 && code !== 408 && code !== 429;
}

/** Whether an error is worth retrying, or counting against the service. It may give a promise. */
export function isTransient(
  layer: Layer,
  { when }: WhenOptions,
  self: unknown,
  args: unknown[],
  error: unknown,
): unknown {
  if (!isFailure(layer, error) || callerGaveUp(error, args)) return false;
  const byDefault = !wasStoppedHere(error, args) && !isClientError(error);
  return when ? tryAsync(layer, when, self, [error], byDefault) : byDefault;
}

/** Whether a result counts as a failure. It may give a promise. */
export function isBadResult(
  layer: Layer,
  { whenResult }: FailureOptions,
  self: unknown,
  result: unknown,
): unknown {
  return whenResult && tryAsync(layer, whenResult, self, [result], false);
}
