import type { Call } from '../core/call/call.js';
import { tryAsync } from '../core/call/callbacks.js';
import { causesOf, isCancellation, obeysSignal, signalIn } from '../core/call/cancellations.js';
import { isFailure } from '../core/call/promises.js';
import type { Run } from '../core/call/run.js';
import { shared } from '../core/shared.js';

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

/** The runs whose caller has given up by an `@Abortable` beneath them. */
const leftRuns = /* @__PURE__ */ shared('leftRuns', () => new WeakSet<Run>());

/** Notes that a call's caller gives up, so that its reason, whatever that is, fails no layer above. */
export function markLeft(call: Run): void {
  for (const run of call.lineage()) leftRuns.add(run);
}

/** Whether a request was aborted by a time limit, as with `AbortSignal.timeout`. */
function ranOutOfTime(error: unknown): boolean {
  return causesOf(error).some(({ name, config }) =>
    [name, config?.signal?.reason?.name].includes('TimeoutError'),
  );
}

/** Whether the error comes of the caller's own signal, and not of a time limit. */
function callerGaveUp(call: Run, args: unknown[], error: unknown): boolean {
  if (leftRuns.has(call)) return true;
  const signal = signalIn(args);
  if (!signal?.aborted || (signal.reason as Error | undefined)?.name === 'TimeoutError')
    return false;
  return obeysSignal(error, signal.reason);
}

/** Whether an error says nothing about the service, because the request was stopped on our side. */
export function wasStoppedHere(call: Run, args: unknown[], error: unknown): boolean {
  if ((error as HttpError | undefined)?.name === 'CircuitOpenError') return true;
  return callerGaveUp(call, args, error) || (isCancellation(error) && !ranOutOfTime(error));
}

function isClientError(error: unknown): boolean {
  const { status, statusCode, response } = (error ?? {}) as HttpError;
  const code = [status, statusCode, response?.status].find((each) => typeof each === 'number');
  return code !== undefined && code >= 400 && code < 500 && code !== 408 && code !== 429;
}

/** Whether an error is worth retrying, or counting against the service. It may give a promise. */
export function isTransient(
  call: Call,
  { when }: WhenOptions,
  args: unknown[],
  error: unknown,
): unknown {
  const { layer, self } = call;
  if (!isFailure(layer, error) || callerGaveUp(call, args, error)) return false;
  const byDefault = !wasStoppedHere(call, args, error) && !isClientError(error);
  return when ? tryAsync(layer, when, self, [error], byDefault) : byDefault;
}

/** Whether a result counts as a failure. It may give a promise. */
export function isBadResult(
  { layer, self }: Call,
  { whenResult }: FailureOptions,
  result: unknown,
): unknown {
  return whenResult && tryAsync(layer, whenResult, self, [result], false);
}
