import type { Layer } from './layer.js';
import { check, FUNCTION } from './options.js';
import { shared } from './shared.js';
import type { ErrorOptions, Member } from './types.js';
import { isPromise, noop } from './values.js';

/** What a decorator did. */
export type DecoratorEventType =
  | 'hit'
  | 'miss'
  | 'join'
  | 'stale'
  | 'evict'
  | 'invalidate'
  | 'abort'
  | 'run'
  | 'queue'
  | 'refuse'
  | 'timeout'
  | 'retry'
  | 'fallback'
  | 'open'
  | 'half-open'
  | 'close'
  | 'error'
  | 'store-error';

/** One thing that a decorator did. It never holds arguments or results. */
export interface DecoratorEvent {
  readonly type: DecoratorEventType;
  /** The decorator's name, without the `@`. */
  readonly decorator: string;
  /** Not set for a function form. */
  readonly className: string | undefined;
  /** For a function form, the function's name. */
  readonly member: Member | undefined;
  /** The failure, for events about one. */
  readonly error?: unknown;
  /** For `retry`: the attempt that failed, from 1, and the wait before the next. */
  readonly attempt?: number;
  readonly delay?: number;
}

type Listener = (event: DecoratorEvent) => unknown;
type Details = Omit<DecoratorEvent, 'type' | 'decorator' | 'className' | 'member'>;

// Replaced, never changed, so that a listener may unsubscribe during an event.
const hub = /* @__PURE__ */ shared('events', () => ({ listeners: [] as Listener[], busy: false }));

/** Streams what decorators do, for logs and metrics. Returns the function that unsubscribes. */
export function onEvent(listener: (event: DecoratorEvent) => unknown): () => void {
  check({ label: 'onEvent' }, 'the listener', listener, FUNCTION);
  const subscription: Listener = (event) => listener(event);
  hub.listeners = [...hub.listeners, subscription];
  return () => {
    hub.listeners = hub.listeners.filter((other) => other !== subscription);
  };
}

/** Calls an observer, whose failure must not break the call it observes. */
function observe(observer: () => unknown): void {
  try {
    const result = observer();
    if (isPromise(result)) result.catch(noop);
  } catch {
    // Reporting it would call the observers again.
  }
}

function deliver(layer: Layer, type: DecoratorEventType, details?: Details): void {
  // What a listener's own decorated calls do would otherwise come back to it without end.
  if (hub.busy) return;
  const { name: decorator, className, member = layer.wrapper?.name } = layer;
  const event = { type, decorator, className, member, ...details };
  hub.busy = true;
  try {
    for (const listener of hub.listeners) observe(() => listener(event));
  } finally {
    hub.busy = false;
  }
}

/** Tells the listeners, if there are any. */
export function emit(layer: Layer, type: DecoratorEventType, details?: Details): void {
  if (hub.listeners.length !== 0) deliver(layer, type, details);
}

/** Sends a failure that has no caller to the layer's `onError` and to the listeners. */
export function report(
  layer: Layer,
  self: unknown,
  error: unknown,
  type: DecoratorEventType = 'error',
): void {
  observe(() => (layer.options as ErrorOptions).onError?.call(self, error));
  emit(layer, type, { error });
}
