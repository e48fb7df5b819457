import { type Observable, ReplaySubject, Subject, type Subscriber, takeUntil } from 'rxjs';
import type { Cache } from '../cache/cache.js';
import { type Entry, expiry, isFresh } from '../cache/entry.js';
import type { Call } from '../core/call/call.js';

/** One subscription to a method's Observable, which any number of subscribers share and replay. */
export class Recording {
  private readonly replay = new ReplaySubject<unknown>();
  private call: Call | undefined = undefined;
  private subscribers = 0;
  private emitting = false;

  constructor(
    private readonly cache: Cache,
    private readonly entry: Entry,
    private readonly source: Observable<unknown>,
  ) {}

  /** Whether a new subscriber may still be given this recording. */
  get usable(): boolean {
    this.cache.catchUp();
    return !!this.entry.home && isFresh(this.entry);
  }

  subscribe(subscriber: Subscriber<unknown>, self: unknown, args: unknown[]): void {
    this.subscribers++;
    subscriber.add(() => this.leave());
    this.replay.subscribe(subscriber);
    if (!this.call) this.start(self, args);
    else if (this.call.open) this.call.join(self, undefined);
  }

  private start(self: unknown, args: unknown[]): void {
    const { cache, entry, replay } = this;
    const call = (this.call = cache.begin(entry, self, args));
    entry.expires = undefined;
    const stop = new Subject<void>();
    const finish = call.onClose!;
    let last: unknown;
    let ended = false;
    call.onClose = () => {
      if (!ended) cache.remove(entry);
      finish();
      if (ended) return;
      ended = true;
      stop.next();
      // As with `takeUntil`. An error would crash every subscriber that has no handler for it.
      replay.complete();
    };
    call.join(self, undefined);

    this.source.pipe(takeUntil(stop)).subscribe({
      next: (value) => {
        if (!this.subscribers) return this.abandon();
        this.emitting = true;
        replay.next((last = value));
        this.emitting = false;
      },
      error(error: unknown) {
        ended = true;
        cache.remove(entry);
        // Subscribers get the error. The promise, which only `settle` sees, must not report it again.
        call.abort(error as Error);
        replay.error(error);
      },
      complete() {
        if (ended) return;
        ended = true;
        const lifetime = cache.lifetime(self, last);
        if (lifetime > 0) entry.expires = expiry(lifetime);
        else cache.remove(entry);
        call.resolve(last);
        replay.complete();
      },
    });
  }

  private leave(): void {
    if (--this.subscribers) return;
    // `firstValueFrom` leaves on the value, an instant before a request completes. That is not early.
    if (this.emitting) void Promise.resolve().then(() => this.abandon());
    else this.abandon();
  }

  private abandon(): void {
    if (!this.subscribers && this.call?.open) this.call.abort(this.cache.drop('unsubscribed from'));
  }
}
