import type { Call } from '../core/call/call.js';
import { now } from '../core/call/clock.js';
import type { Layer } from '../core/decorate/layer.js';
import { emit } from '../core/events.js';
import { Lane } from '../lanes/lanes.js';
import type { FailureCounter, Verdict } from './failure-counters.js';

/** The circuit of one key: closed, open, or half-open while a probe is under way. */
export class Circuit extends Lane {
  /** Unsettled calls. */
  calls = 0;
  /** Counts the times it opened or closed. The outcome of a call from before that is out of date. */
  generation = 0;
  /** Set while it is open: when it opened. */
  private openedAt: number | undefined = undefined;
  private probe: { readonly call: Call; readonly since: number } | undefined = undefined;
  private counter: FailureCounter;

  constructor(
    private readonly layer: Layer,
    private readonly createCounter: () => FailureCounter,
  ) {
    super();
    this.counter = createCounter();
  }

  get isOpen(): boolean {
    return this.openedAt !== undefined;
  }

  get remembersUntil(): number | undefined {
    return this.isOpen ? Infinity : this.counter.remembersUntil;
  }

  /**
   * How long until a call may pass, or `0` if this one may. The first after `resetAfter` becomes the
   * probe, and so does the first after a probe has taken that long.
   */
  admit(call: Call, resetAfter: number): number {
    if (this.openedAt === undefined) return 0;
    const since = this.probe?.since ?? this.openedAt;
    // Even with no pause, the calls of one moment make one probe.
    const wait = since + (this.probe ? Math.max(resetAfter, 1) : resetAfter) - now();
    if (wait > 0) return wait;
    this.probe = { call, since: now() };
    call.addCleanUp(() => {
      if (this.probe?.call === call) this.probe = undefined;
    });
    emit(this.layer, 'half-open');
    return 0;
  }

  /** Notes how a call ended. `details` are for the event, should the circuit open. */
  record(call: Call, verdict: Verdict, details: { error?: unknown }): void {
    if (!this.isOpen) {
      if (this.counter.record(verdict)) this.open(details);
    } else if (verdict !== 'failure') {
      // A probe that gets a 404 has still shown that the service answers.
      this.reset();
    } else if (!this.probe || this.probe.call === call) {
      this.open(details);
    }
  }

  /** Closes it, and forgets its failures. */
  reset(): void {
    const { isOpen } = this;
    this.openedAt = this.probe = undefined;
    this.counter = this.createCounter();
    this.generation++;
    if (isOpen) emit(this.layer, 'close');
  }

  private open(details: { error?: unknown }): void {
    this.openedAt = now();
    this.probe = undefined;
    this.generation++;
    emit(this.layer, 'open', details);
  }
}
