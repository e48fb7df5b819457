import { type Observable, ReplaySubject, Subject, type Subscriber, takeUntil } from 'rxjs';
import type { Call } from '../core/call/call.js';
import { captureContext } from '../core/call/context.js';
import { noop } from '../core/values.js';

/** How long a source has to complete, once its last subscriber has left on a value. */
const COMPLETION_GRACE = 10;

/** What a recording needs of the engine that it belongs to. */
export interface Recorder {
  /** Whether the latest source completed in the same instant as its last value, as a request does. */
  completesAtOnce: boolean;
  dropError(why: string): Error;
}

/** The run that a subscription to the source is. */
export interface RecordingRun {
  readonly call: Call;
  readonly onComplete?: (last: unknown) => void;
}

/** One subscription to a method's Observable, which any number of subscribers share and replay. */
export class Recording {
  /** Set from the first subscriber until the source has ended. */
  call: Call | undefined = undefined;
  wasSubscribedTo = false;
  private readonly replay = new ReplaySubject<unknown>();
  private subscribers = 0;
  private emitting = false;
  /** Whether the source has had more than an instant to complete. */
  private waited = false;
  private stopWaiting = noop;

  constructor(
    private readonly recorder: Recorder,
    /** Unset once it has been subscribed to. */
    private source: Observable<unknown> | undefined,
  ) {}

  subscribe(subscriber: Subscriber<unknown>, openRun: () => RecordingRun): void {
    this.subscribers++;
    this.wasSubscribedTo = true;
    this.stopWaiting();
    subscriber.add(() => this.leave());
    // The source emits in the context of whoever started it, who may be another user or tenant.
    const context = captureContext();
    const replayed = this.replay.subscribe({
      next: (value) => context.runInAsyncScope(() => subscriber.next(value)),
      error: (error: unknown) => context.runInAsyncScope(() => subscriber.error(error)),
      complete: () => context.runInAsyncScope(() => subscriber.complete()),
    });
    subscriber.add(replayed);
    if (this.source) this.start(openRun(), false);
  }

  /** Subscribes to the source. If `unattended`, it goes on with no subscriber. */
  start({ call, onComplete }: RecordingRun, unattended: boolean): void {
    const { replay } = this;
    const source = this.source!;
    const stop = new Subject<void>();
    let last: unknown;
    let ended = false;
    this.source = undefined;
    this.call = call;
    // Subscribers get the error. The promise, which only `settle` sees, must not report it again.
    call.promise.catch(noop);
    if (unattended) this.subscribers++;
    call.addCleanUp(() => {
      this.call = undefined;
      if (ended) return;
      ended = true;
      // After the entry has gone, since a subscriber may call again as it completes.
      call.whenIdle(() => {
        stop.next();
        // As with `takeUntil`. An error would crash every subscriber that has no handler for it.
        replay.complete();
      });
    });

    source.pipe(takeUntil(stop)).subscribe({
      next: (value) => {
        if (!this.subscribers) return this.unsubscribe();
        this.emitting = true;
        replay.next((last = value));
        this.emitting = false;
      },
      error(error: unknown) {
        ended = true;
        call.reject(error);
        replay.error(error);
      },
      complete: () => {
        if (ended) return;
        ended = true;
        this.recorder.completesAtOnce = !this.waited;
        onComplete?.(last);
        call.resolve(last);
        replay.complete();
      },
    });
  }

  private leave(): void {
    if (--this.subscribers) return;
    // `firstValueFrom` leaves on the value, a moment before a request completes. That is not early.
    if (this.emitting) void Promise.resolve().then(() => this.waitForCompletion());
    else this.unsubscribe();
  }

  private waitForCompletion(): void {
    const { call, recorder } = this;
    if (!call || this.subscribers) return;
    this.waited = true;
    // Among sources that complete at once, one that has not is a stream, and is let go of now.
    if (recorder.completesAtOnce) this.unsubscribe();
    else this.stopWaiting = call.setTimer(() => this.unsubscribe(), COMPLETION_GRACE);
    recorder.completesAtOnce = false;
  }

  private unsubscribe(): void {
    if (!this.subscribers) this.call?.abort(this.recorder.dropError('unsubscribed from'));
  }
}
