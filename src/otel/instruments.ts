import {
  type Counter,
  type Histogram,
  type MeterProvider,
  type ObservableGauge,
  ValueType,
} from '@opentelemetry/api';
import type { DetailedEvent } from '../core/event.js';
import { attributesOf, toSeconds } from './attributes.js';
import { observeOpenCircuits } from './open-circuits.js';

/** In seconds. An SDK's default buckets suit milliseconds. */
const BUCKETS = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

/** bedeck's metrics in one provider. */
export class Instruments {
  private readonly events: Counter;
  private readonly runDuration: Histogram;
  private readonly queueDuration: Histogram;
  private readonly openCircuits: ObservableGauge;
  private readonly observe = observeOpenCircuits();

  constructor(readonly provider: MeterProvider) {
    const meter = provider.getMeter('bedeck');
    const duration = { unit: 's', advice: { explicitBucketBoundaries: BUCKETS } };
    this.events = meter.createCounter('bedeck.events', {
      description: 'Number of things that decorators did, by type.',
      unit: '{event}',
      valueType: ValueType.INT,
    });
    this.runDuration = meter.createHistogram('bedeck.run.duration', {
      description: 'Duration of the runs that a decorator started.',
      ...duration,
    });
    this.queueDuration = meter.createHistogram('bedeck.queue.duration', {
      description: 'Duration that calls waited for their turn or their time.',
      ...duration,
    });
    this.openCircuits = meter.createObservableGauge('bedeck.circuit.open', {
      description: 'Number of circuits that are open.',
      unit: '{circuit}',
      valueType: ValueType.INT,
    });
    this.openCircuits.addCallback(this.observe);
  }

  record(event: DetailedEvent): void {
    const { type, duration = 0 } = event;
    const attributes = attributesOf(event);
    if (type === 'ran') this.runDuration.record(toSeconds(duration), attributes);
    else if (type === 'waited') this.queueDuration.record(toSeconds(duration), attributes);
    else this.events.add(1, { ...attributes, 'bedeck.event.type': type });
  }

  close(): void {
    this.openCircuits.removeCallback(this.observe);
  }
}
