import { isObservable, map, Observable, of } from 'rxjs';
import { CacheCalls } from '../cache/engine/cache-calls.js';
import type { Entries } from '../cache/engine/entries.js';
import { type Entry, NONE } from '../cache/engine/entry.js';
import { expiryOf, isFresh, ttlOf } from '../cache/engine/freshness.js';
import type { CachePolicy, Engine, Request } from '../cache/engine/policy.js';
import type { Call } from '../core/call/call.js';
import { now } from '../core/call/clock.js';
import { captureContext } from '../core/call/context.js';
import { isDrop } from '../core/call/drops.js';
import { copyOf, isBypassed, partitionOf } from '../core/call/sharing.js';
import type { Invoke } from '../core/decorate/layer.js';
import { misuse } from '../core/decorate/options.js';
import { report } from '../core/events.js';
import { show } from '../core/values.js';
import { Recording, type Recorder, type RecordingRun } from './recording.js';

/** How long an Observable is kept that nobody has subscribed to, where `ttl` does not say. */
const UNSUBSCRIBED_TTL = 1000;

/** The engine of `@ObservableCache`. Its entries hold recordings, whose runs are their subscriptions. */
export class ObservableEngine extends CacheCalls implements Engine, Recorder {
  completesAtOnce = false;

  constructor(
    policy: CachePolicy,
    entries: Entries,
    private readonly callAgain: Invoke,
  ) {
    super(policy, entries);
  }

  answer(request: Request): unknown {
    this.entries.sweep();
    const entry = this.takeFresh(request);
    if (entry.result === NONE) return this.observe(this.record(entry, request), request, entry);
    const recording = entry.result as Recording;
    if (recording.call?.open) {
      this.joinRun(recording.call, request.self, undefined);
    } else {
      this.entries.touch(entry);
      this.hit();
    }
    return this.observe(recording, request, entry);
  }

  override bypass(request: Request): unknown {
    const source = this.callMethod(request);
    return new Observable((subscriber) => {
      const recording = new Recording(this, source);
      recording.subscribe(subscriber, () => ({ call: this.open(request.self, undefined) }));
    });
  }

  refresh(request: Request): unknown {
    const recording = new Recording(this, this.callMethod(request));
    const run = this.runFor(this.takeFresh(request), recording, request);
    recording.start(run, true);
    run.call.promise.catch((error: unknown) => {
      if (recording.wasSubscribedTo || isDrop(this.layer, error)) return;
      report(this.layer, request.self, error, 'error', 'a refresh failed');
    });
    return this.observe(recording, request);
  }

  set(request: Request, value: unknown): void {
    const copy = (each: unknown): unknown => copyOf(this.policy, request.self, each);
    const source = (isObservable(value) ? value : of(value)).pipe(map(copy));
    const entry = this.takeFresh(request);
    const ttl = isObservable(value) ? this.policy.ttl : ttlOf(request, value);
    this.hold(entry, this.openRun(entry, request), request, new Recording(this, source), ttl);
  }

  peek(request: Request): { result: unknown } | undefined {
    const key = this.entries.keyOf(request);
    const recording = this.entries.peek(key) as Recording | typeof NONE;
    if (recording === NONE) return undefined;
    return { result: this.observe(recording, request, this.entries.find(key)) };
  }

  private callMethod({ policy, self, args, partition }: Request): Observable<unknown> {
    const source = policy.next(self, args, undefined);
    if (!isObservable(source)) {
      misuse(policy.layer, `the method gave ${show(source)}, not an Observable; see @PromiseCache`);
    }
    if (partition === undefined) return source;
    // Its work starts on subscription, and must be done for the partition that it is kept in.
    const context = captureContext();
    return new Observable((subscriber) =>
      context.runInAsyncScope(() => source.subscribe(subscriber)),
    );
  }

  private record(entry: Entry, request: Request): Recording {
    const call = this.openRun(entry, request);
    this.miss();
    try {
      return this.hold(entry, call, request, new Recording(this, this.callMethod(request)));
    } finally {
      call.resolve(undefined);
    }
  }

  /** Until somebody subscribes there is no completion to count from, and the source still ages. */
  private hold(
    entry: Entry,
    call: Call,
    request: Request,
    recording: Recording,
    ttl = this.policy.ttl,
  ): Recording {
    const expires = expiryOf(typeof ttl === 'number' && ttl > 0 ? ttl : UNSUBSCRIBED_TTL, now());
    if (entry.call === call) this.entries.keep(entry, request, recording, undefined, expires);
    call.resolve(undefined);
    return recording;
  }

  /** Opens the run of a recording that is about to subscribe to its source. */
  private runFor(entry: Entry, recording: Recording, request: Request): RecordingRun {
    const call = this.openRun(entry, request);
    if (!entry.kept || entry.result === recording) {
      // It is shared while it runs, and kept only if it completes.
      this.entries.deleteResult(entry);
      entry.result = recording;
    }
    this.join(call, request.self, undefined);
    return { call, onComplete: (last) => this.keep(entry, call, request, recording, last) };
  }

  /** Whether the subscriber, unlike the caller, is in a transaction or in a partition. */
  private needsOwnCall({ policy: { layer }, self, args, partition }: Request): boolean {
    if (isBypassed(layer, layer.options, self, args)) return true;
    return partition === undefined && partitionOf(layer, layer.options) !== undefined;
  }

  /** Subscribing after an error, expiry or invalidation is a new call, so `retry()` and the like work. */
  private observe(recording: Recording, request: Request, entry?: Entry): Observable<unknown> {
    const { self, args, policy } = request;
    const values = new Observable((subscriber) => {
      if (recording.call?.open) this.join(recording.call, self, undefined);
      recording.subscribe(subscriber, () => this.runFor(entry!, recording, request));
    });
    const copies = policy.clone ? values.pipe(map((each) => copyOf(policy, self, each))) : values;
    return new Observable((subscriber) => {
      this.entries.catchUp();
      const isCurrent = entry?.result === recording && isFresh(entry.expires);
      const usable = !entry || (isCurrent && !this.needsOwnCall(request));
      const source = usable ? copies : (this.callAgain(self, args, undefined) as typeof copies);
      source.subscribe(subscriber);
    });
  }
}
