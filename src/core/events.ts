import { config } from './config.js';
import type { Layer } from './decorate/layer.js';
import type { DecoratorEvent, DecoratorEventType, DetailedEvent, DetailType } from './event.js';
import { shared } from './shared.js';
import type { ErrorOptions } from './types.js';
import { isObject, isThenable, noop } from './values.js';
import { type Subject, warn } from './warnings.js';

type Details = Omit<DecoratorEvent, 'type' | 'decorator' | 'className' | 'member'>;

/** The way to one group of listeners. */
export interface Hub {
  /** Set only while there are listeners. */
  deliver: ((layer: Layer, type: DetailedEvent['type'], details?: Details) => void) | undefined;
}

/** To the listeners of `onEvent`. */
export const hub: Hub = /* @__PURE__ */ shared<Hub>('events', () => ({ deliver: undefined }));
/** To those who want every event, details included. */
export const detailHub: Hub = /* @__PURE__ */ shared<Hub>('details', () => ({
  deliver: undefined,
}));

export function createEvent<Type>(
  layer: Layer,
  type: Type,
  details?: Details,
): DecoratorEvent<Type> {
  const { name: decorator, className, member = layer.wrapper?.name } = layer;
  return { type, decorator, className, member, ...details };
}

/** Tells the listeners, if there are any. */
export function emit(layer: Layer, type: DecoratorEventType, details?: Details): void {
  hub.deliver?.(layer, type, details);
  detailHub.deliver?.(layer, type, details);
}

/** Whether anybody wants the details, which cost something to collect. */
export function isDetailed(): boolean {
  return detailHub.deliver !== undefined;
}

export function emitDetail(layer: Layer, type: DetailType, details: Details): void {
  detailHub.deliver?.(layer, type, details);
}

/** The kind of an error. Its message is left out, as that may quote an argument. */
function kindOf(error: unknown): string {
  return isObject(error) ? String((error as Error).name ?? 'an object') : `a ${typeof error}`;
}

/** Calls a listener or an error handler, whose failure, now or later, must not break a call. */
export function notify(subject: Subject, name: string, observer: () => unknown): void {
  // Reporting it would call the observers again.
  const complain = (error: unknown): void =>
    warn(subject, name, `${name} failed (${kindOf(error)}); catch errors inside it`);
  try {
    const result = observer();
    if (isThenable(result)) result.then(noop, complain);
  } catch (error) {
    complain(error);
  }
}

/**
 * Sends a failure that has no caller to the layer's `onError`, or else the program's, and to the
 * listeners. If there is none of them it warns that `what` happened.
 */
export function report(
  layer: Layer,
  self: unknown,
  error: unknown,
  type: 'error' | 'store-error' = 'error',
  what = type === 'error' ? 'work with no caller failed' : 'its store failed',
): void {
  const { onError } = layer.options as ErrorOptions;
  if (onError) {
    notify(layer, 'onError', () => onError.call(self, error));
  } else if (config.onError) {
    notify(layer, 'onError', () => config.onError!(error, createEvent(layer, type, { error })));
  } else if (!hub.deliver) {
    const cause = `${what} (${kindOf(error)})`;
    warn(layer, cause, `${cause}; to get such errors, call configure({ onError })`);
  }
  emit(layer, type, { error });
}
