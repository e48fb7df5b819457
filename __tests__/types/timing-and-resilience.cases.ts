import * as b from 'bedeck';
import { of } from 'rxjs';

declare function is<T>(value: T): void;

export class Api {
  limit = 1;

  @b.Debounce(5, { key: (id) => id.length }) @b.Latest @b.Defer nothing(_id: string): void {}
  @b.Throttle(5) @b.Delay(5) @b.Latest({ superseded: 'never' }) async promised() {}
  @b.Interval(5, function (id) { return id.length < this.limit; }) poll(_id: string) {}

  @b.Fallback((error: Error, id) => error.message.length + id.length)
  @b.Retry({ when: (error: Error) => !!error.message, delay: (attempt) => attempt })
  @b.Retry
  @b.Retry(2)
  @b.CircuitBreaker({ key: (id) => id.length })
  @b.RateLimit({ limit: 1, per: 1 })
  @b.Mutex
  @b.Concurrency(2, { key: (id) => id })
  @b.Timeout(5)
  async remote(_id: string) { return 1; }

  @b.Batch async many(ids: number[]) { return ids; }
  @b.Batch({ maxSize: 2 }) async fewer(ids: number[]) { return ids; }
  @b.Fallback(() => 0) sync() { return 1; }

  // @ts-expect-error neither void nor a promise
  @b.Debounce(5) number() { return 1; }
  // @ts-expect-error an Observable
  @b.Retry() observable() { return of(1); }
  // @ts-expect-error no argument
  @b.Timeout async unlimited() {}
  // @ts-expect-error the fallback does not fit the result
  @b.Fallback(() => 'text') async mismatch() { return 1; }
  // @ts-expect-error a promise cannot stand in for a synchronous result
  @b.Fallback(async () => 'x') text() { return 'x'; }
  // @ts-expect-error no list of results
  @b.Batch async single(_ids: number[]) { return 1; }
}

is<Promise<number>>(b.debounce((text: string) => text.length, 5)('a'));
is<Promise<number[]>>(b.batch(async (ids: number[]) => ids.map((id) => id || new Error()))([1]));
is<Promise<number | null>>(b.fallback(async () => 1, () => null)());
is<Promise<number>>(b.debouncer.run(async () => 1, 'signature'));
is<Promise<number[]>>(b.executeInParallel([async () => 1], 2));
new b.PromisePool()
  .set('plain', (resolve) => resolve(1))
  .set('curried', (id: number) => (resolve: (value: number) => void) => resolve(id));
