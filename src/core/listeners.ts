import { BOOLEAN, check, checkOptions, FUNCTION } from './decorate/options.js';
import type { DecoratorEvent, DetailedEvent } from './event.js';
import { createEvent, detailHub, type Hub, hub, notify } from './events.js';
import { shared } from './shared.js';
import { noop } from './values.js';

type Listener = (event: DetailedEvent) => unknown;

const SITE = { label: 'onEvent' };

/** Adds a listener to the group of that name, which the hub leads to. */
function subscribe(to: Hub, name: string, listener: Listener): () => void {
  const group = shared(name, () => ({ listeners: new Set<Listener>(), busy: false }));
  const { listeners } = group;
  const connect = (): void => {
    to.deliver = listeners.size && !group.busy ? deliver : undefined;
  };
  const deliver: Hub['deliver'] = (layer, type, details) => {
    const event = createEvent(layer, type, details);
    // What a listener's own decorated calls do would otherwise come back to it without end.
    group.busy = true;
    connect();
    try {
      for (const each of [...listeners]) notify(SITE, 'a listener', () => each(event));
    } finally {
      group.busy = false;
      connect();
    }
  };
  const subscription: Listener = (event) => listener(event);
  listeners.add(subscription);
  connect();
  return () => {
    listeners.delete(subscription);
    connect();
  };
}

/** Streams every event, for metrics. Unlike `onEvent`, it does not count as hearing of a failure. */
export function onEveryEvent(listener: Listener): () => void {
  return subscribe(detailHub, 'detail-listeners', listener);
}

/** With `detailed`, it also tells how long runs and waits took, and when retries ran out. */
export function onEvent(
  listener: (event: DetailedEvent) => unknown,
  options: { detailed?: boolean },
): () => void;
/** Streams what decorators do, for logs and metrics. Returns the function that unsubscribes. */
export function onEvent(listener: (event: DecoratorEvent) => unknown): () => void;
export function onEvent(listener: (event: never) => unknown, options?: unknown): () => void {
  check(SITE, 'the listener', listener, FUNCTION);
  const given = typeof options === 'object' ? options : undefined;
  const { detailed } = checkOptions<{ detailed?: boolean }>(SITE, given, { detailed: BOOLEAN });
  const stopDetails = detailed ? onEveryEvent(listener as Listener) : noop;
  // A detailed listener still counts as one that hears of failures.
  const stop = subscribe(hub, 'listeners', detailed ? noop : (listener as Listener));
  return () => (stop(), stopDetails());
}
