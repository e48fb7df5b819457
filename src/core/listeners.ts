import { type DecoratorEvent, hub, observe } from './events.js';
import { check, FUNCTION } from './options.js';
import { shared } from './shared.js';

type Listener = (event: DecoratorEvent) => unknown;

const listeners = /* @__PURE__ */ shared('listeners', () => new Set<Listener>());

const deliver: typeof hub.deliver = (layer, type, details) => {
  const { name: decorator, className, member = layer.wrapper?.name } = layer;
  const event = { type, decorator, className, member, ...details };
  // What a listener's own decorated calls do would otherwise come back to it without end.
  hub.deliver = undefined;
  try {
    for (const listener of [...listeners]) void observe(() => listener(event));
  } finally {
    connect();
  }
};

function connect(): void {
  hub.deliver = listeners.size ? deliver : undefined;
}

/** Streams what decorators do, for logs and metrics. Returns the function that unsubscribes. */
export function onEvent(listener: (event: DecoratorEvent) => unknown): () => void {
  check({ label: 'onEvent' }, 'the listener', listener, FUNCTION);
  const subscription: Listener = (event) => listener(event);
  listeners.add(subscription);
  connect();
  return () => {
    listeners.delete(subscription);
    connect();
  };
}
