import { type DecoratorEvent, hub, observe } from './events.js';
import { check, FUNCTION } from './decorate/options.js';
import { shared } from './shared.js';

type Listener = (event: DecoratorEvent) => unknown;

const audience = /* @__PURE__ */ shared('listeners', () => ({
  listeners: new Set<Listener>(),
  busy: false,
}));
const { listeners } = audience;

const deliver: typeof hub.deliver = (layer, type, details) => {
  const { name: decorator, className, member = layer.wrapper?.name } = layer;
  const event = { type, decorator, className, member, ...details };
  // What a listener's own decorated calls do would otherwise come back to it without end.
  audience.busy = true;
  connect();
  try {
    for (const listener of [...listeners]) void observe(() => listener(event));
  } finally {
    audience.busy = false;
    connect();
  }
};

function connect(): void {
  hub.deliver = listeners.size && !audience.busy ? deliver : undefined;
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
