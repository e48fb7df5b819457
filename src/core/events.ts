import type { Layer } from './decorate/layer.js';
import { shared } from './shared.js';
import type { ErrorOptions, Member } from './types.js';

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

type Details = Omit<DecoratorEvent, 'type' | 'decorator' | 'className' | 'member'>;

interface Hub {
  /** Set only while there are listeners. */
  deliver: ((layer: Layer, type: DecoratorEventType, details?: Details) => void) | undefined;
}

export const hub: Hub = /* @__PURE__ */ shared<Hub>('events', () => ({ deliver: undefined }));

/** Calls an observer at once. Its failure, now or later, must not break the call it observes. */
export async function observe(observer: () => unknown): Promise<void> {
  try {
    await observer();
  } catch {
    // Reporting it would call the observers again.
  }
}

/** Tells the listeners, if there are any. */
export function emit(layer: Layer, type: DecoratorEventType, details?: Details): void {
  hub.deliver?.(layer, type, details);
}

/** Sends a failure that has no caller to the layer's `onError` and to the listeners. */
export function report(
  layer: Layer,
  self: unknown,
  error: unknown,
  type: DecoratorEventType = 'error',
): void {
  void observe(() => (layer.options as ErrorOptions).onError?.call(self, error));
  emit(layer, type, { error });
}
