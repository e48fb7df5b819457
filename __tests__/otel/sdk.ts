import { context, metrics, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import {
  AggregationTemporality,
  InMemoryMetricExporter,
  MeterProvider,
  type MetricData,
  PeriodicExportingMetricReader,
} from '@opentelemetry/sdk-metrics';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';

export type Sdk = ReturnType<typeof registerSdk>;

/** Registers the real SDK, with exporters that keep all in memory. */
export function registerSdk() {
  const metricExporter = new InMemoryMetricExporter(AggregationTemporality.CUMULATIVE);
  const reader = new PeriodicExportingMetricReader({ exporter: metricExporter });
  const meters = new MeterProvider({ readers: [reader] });
  const spanExporter = new InMemorySpanExporter();
  const tracers = new BasicTracerProvider({
    spanProcessors: [new SimpleSpanProcessor(spanExporter)],
  });
  metrics.setGlobalMeterProvider(meters);
  trace.setGlobalTracerProvider(tracers);
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());

  /** The exporters answer after a timer, which is fake. */
  const exported = (work: Promise<void>) => Promise.all([work, jest.advanceTimersByTimeAsync(0)]);

  async function collect(): Promise<MetricData[]> {
    metricExporter.reset();
    await exported(reader.forceFlush());
    return metricExporter.getMetrics().flatMap((all) => all.scopeMetrics.flatMap((s) => s.metrics));
  }

  return {
    collect,

    /** A metric's data points for one class. */
    async points(name: string, className: string | undefined) {
      const metric = (await collect()).find(({ descriptor }) => descriptor.name === name);
      return ((metric?.dataPoints ?? []) as { attributes: any; value: any }[])
        .filter(({ attributes }) => attributes['bedeck.class.name'] === className)
        .map(({ attributes, value }) => ({ attributes, value }));
    },

    /** Runs `work` under a span of its own, and gives that span's exported events. */
    async eventsOn(work: () => Promise<unknown>) {
      const span = trace.getTracer('test').startSpan('request');
      await context.with(trace.setSpan(context.active(), span), work).catch(() => {});
      span.end();
      return spanExporter
        .getFinishedSpans()
        .find((each) => each.spanContext().spanId === span.spanContext().spanId)
        .events.map(({ name, attributes }) => ({ name, attributes }));
    },

    async unregister() {
      for (const api of [metrics, trace, context]) api.disable();
      await exported(meters.shutdown());
    },
  };
}
