import { now } from '../core/call/clock.js';

/** How a call that reached the service ended. An error that does not count, such as a 404, is `ignored`. */
export type Verdict = 'success' | 'failure' | 'ignored';

/** When a circuit opens. */
export interface CounterOptions<N = number> {
  /** How many failures in a row open the circuit. Default 5, or with `rate` no limit. */
  failures?: N;
  /** Opens the circuit when more than this share of calls has failed: `0.5` is half. */
  rate?: N;
  /** With `rate`: how many calls it takes to judge. Default 10. */
  minimum?: N;
  /** With `rate`: how long a call counts. Default 30,000. */
  window?: N;
}

/** Counts the outcomes of a closed circuit's calls. */
export interface FailureCounter {
  /** Notes how a call ended, and says whether the circuit must open. */
  record(outcome: Verdict): boolean;
  /** Until when it has something to remember. */
  readonly remembersUntil: number | undefined;
}

/** Opens after so many failures in a row. */
class ConsecutiveFailures implements FailureCounter {
  private count = 0;

  constructor(private readonly limit: number) {}

  get remembersUntil(): number | undefined {
    return this.count ? Infinity : undefined;
  }

  record(outcome: Verdict): boolean {
    if (outcome === 'success') this.count = 0;
    return outcome === 'failure' && ++this.count >= this.limit;
  }
}

/** A window is kept in so many parts, however many calls there are. */
const BUCKETS = 10;

interface Bucket {
  readonly since: number;
  calls: number;
  failures: number;
}

/** Opens when more than `rate` of at least `minimum` calls in `window` have failed. */
class FailureRate implements FailureCounter {
  /** Oldest first. */
  private readonly buckets: Bucket[] = [];

  constructor(
    private readonly rate: number,
    private readonly minimum: number,
    private readonly window: number,
  ) {}

  get remembersUntil(): number | undefined {
    const newest = this.buckets.at(-1);
    return newest && newest.since + this.window;
  }

  record(outcome: Verdict): boolean {
    const { buckets, window } = this;
    const time = now();
    while (buckets.length && buckets[0].since + window <= time) buckets.shift();
    let newest = buckets.at(-1);
    if (!newest || newest.since + window / BUCKETS <= time) {
      buckets.push((newest = { since: time, calls: 0, failures: 0 }));
    }
    newest.calls++;
    if (outcome === 'failure') newest.failures++;

    const calls = buckets.reduce((sum, bucket) => sum + bucket.calls, 0);
    const failures = buckets.reduce((sum, bucket) => sum + bucket.failures, 0);
    return calls >= this.minimum && failures / calls > this.rate;
  }
}

/** Opens when either of two counters says so. */
function either(a: FailureCounter, b: FailureCounter): FailureCounter {
  return {
    record: (outcome) => [a.record(outcome), b.record(outcome)].includes(true),
    get remembersUntil() {
      return a.remembersUntil ?? b.remembersUntil;
    },
  };
}

export function createCounter(options: CounterOptions): FailureCounter {
  const { failures, rate, minimum = 10, window = 30_000 } = options;
  if (rate === undefined) return new ConsecutiveFailures(failures ?? 5);
  const byRate = new FailureRate(rate, minimum, window);
  return failures ? either(new ConsecutiveFailures(failures), byRate) : byRate;
}
