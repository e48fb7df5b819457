import { consult } from '../core/call/callbacks.js';
import type { Layer } from '../core/decorate/layer.js';
import { isFailure } from '../core/call/promises.js';

/** Chooses the errors that a decorator acts on. */
export interface WhenOptions<This = unknown> {
  /** Whether to act on this error. A method's parameter is bivariant, so it may name a kind. */
  when?(this: This, error: unknown): unknown;
}

interface HttpError {
  name?: unknown;
  status?: unknown;
  statusCode?: unknown;
  response?: { status?: unknown };
}

/** Whether an error says nothing about the service, because the request was stopped on our side. */
export function isSelfInflicted(error: unknown): boolean {
  const name = (error as HttpError | undefined)?.name;
  return name === 'AbortError' || name === 'CircuitOpenError';
}

function isClientError(error: unknown): boolean {
  const { status, statusCode, response } = (error ?? {}) as HttpError;
  const code = [status, statusCode, response?.status].find((each) => typeof each === 'number');
  return code !== undefined && code >= 400 && code < 500 && code !== 408 && code !== 429;
}

/** Whether an error is worth retrying, or counting against the service. */
export function isTransient(layer: Layer, self: unknown, error: unknown): boolean {
  const { when }: WhenOptions = layer.options;
  if (!isFailure(layer, error)) return false;
  const byDefault = !isSelfInflicted(error) && !isClientError(error);
  return when ? !!consult(layer, when, self, [error], byDefault) : byDefault;
}
