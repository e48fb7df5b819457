import { trace } from '@opentelemetry/api';
import type { DetailedEvent } from '../core/event.js';
import { attributesOf, toSeconds } from './attributes.js';

/** What explains a slow, failed or outdated answer. A span holds few events, so hits stay out. */
const TRACED: DetailedEvent['type'][] = ['retry', 'timeout', 'refuse', 'stale'];

/** Adds an event to the active span, which is the caller's, as events come in its async context. */
export function addSpanEvent(event: DetailedEvent): void {
  const span = TRACED.includes(event.type) ? trace.getActiveSpan() : undefined;
  if (!span?.isRecording()) return;
  const attributes = attributesOf(event);
  if (event.attempt !== undefined) attributes['bedeck.retry.attempt'] = event.attempt;
  if (event.delay !== undefined) attributes['bedeck.retry.delay'] = toSeconds(event.delay);
  span.addEvent(`bedeck.${event.type}`, attributes);
}
