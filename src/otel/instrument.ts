import { metrics } from '@opentelemetry/api';
import { onEveryEvent } from '../core/listeners.js';
import { shared } from '../core/shared.js';
import { noop } from '../core/values.js';
import { Instruments } from './instruments.js';
import { addSpanEvent } from './span-events.js';

function subscribe(): () => void {
  let instruments = new Instruments(metrics.getMeterProvider());
  const unsubscribe = onEveryEvent((event) => {
    // Instruments that were made before an SDK was registered would stay no-ops.
    const provider = metrics.getMeterProvider();
    if (provider !== instruments.provider) {
      instruments.close();
      instruments = new Instruments(provider);
    }
    instruments.record(event);
    addSpanEvent(event);
  });
  return () => {
    unsubscribe();
    instruments.close();
  };
}

/**
 * Reports what decorators do to the global OpenTelemetry SDK, as metrics and span events. Returns its
 * undo. Further calls count nothing twice, and reporting ends when each has been undone.
 */
export function instrument(): () => void {
  const subscription = shared('otel', () => ({ users: new Set<object>(), stop: noop }));
  const { users } = subscription;
  const undo = (): void => {
    if (users.delete(undo) && !users.size) subscription.stop();
  };
  if (!users.size) subscription.stop = subscribe();
  users.add(undo);
  return undo;
}
