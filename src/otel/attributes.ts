import type { Attributes } from '@opentelemetry/api';
import type { DetailedEvent } from '../core/event.js';
import { isObject } from '../core/values.js';

/** OpenTelemetry's `error.type` for an error that has no class to name. */
const OTHER = '_OTHER';

/** The class of an error. Its message may quote an argument, and so may all of any other value. */
function errorType(error: unknown): string {
  if (!isObject(error) || !('stack' in error)) return OTHER;
  const { name, constructor } = error as Error;
  // A subclass that sets no name has its parent's.
  return (typeof name === 'string' && name !== 'Error' ? name : constructor?.name) || OTHER;
}

/** Says whose event it is, and what kind of error it is about. */
export function attributesOf(event: Omit<DetailedEvent, 'type'>): Attributes {
  const attributes: Attributes = { 'bedeck.decorator.name': event.decorator };
  if (event.className) attributes['bedeck.class.name'] = event.className;
  if (event.member) attributes['bedeck.member.name'] = String(event.member);
  if ('error' in event) attributes['error.type'] = errorType(event.error);
  return attributes;
}

/** OpenTelemetry measures durations in seconds. */
export function toSeconds(ms: number): number {
  return ms / 1000;
}
