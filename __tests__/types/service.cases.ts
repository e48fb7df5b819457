import * as b from 'bedeck';
import { ObservableCache } from 'bedeck/rxjs';
import { type Observable, of } from 'rxjs';

declare function is<T>(value: T): void;
declare const config: { get<T>(name: string): T | undefined };
declare const anything: any;

/** A team's presets. */
function Cached<This, A extends unknown[] = never, V = unknown>(
  options: b.PromiseCacheOptions<This, A, V> = {},
): b.AsyncDecorator<This, A, V> {
  return b.PromiseCache({ ttl: 60_000, stale: (options.stale ?? 0) + 1, ...options });
}
function Inferred<This, A extends unknown[], V>(options?: b.PromiseCacheOptions<This, A, V>) {
  return b.PromiseCache({ tags: ['team'], ...options });
}
function Remote<This, A extends unknown[] = never, V = unknown>(
  options?: b.PromiseCacheOptions<This, A, V, b.Setting<This>>,
): b.AsyncDecorator<This, A, V> {
  return b.compose(b.PromiseCache(options), b.Retry(3), b.Timeout(1000));
}
function Timed<This, A extends unknown[], V>(): b.AsyncDecorator<This, A, V> {
  return b.AroundAsync(async (proceed, ...args) => proceed(...args));
}
function Audited<This, A extends unknown[]>(tags: string[]): b.Decorator<This, A> {
  return b.Invalidates(tags);
}
const Resilient: b.AsyncDecorator = b.compose(b.Retry, b.Timeout(5));

export class Service<T> {
  ms = 5;

  @Cached({ key: (id) => id.length, ttl: (user) => user.age })
  @Inferred({ tags: (id) => [id] })
  @Remote({ max: (self) => self.ms, keepIf: (user) => user.age > 0 })
  @Resilient
  @Timed()
  @Audited(['t'])
  async preset(_id: string) { return { age: 1 }; }

  @b.Abortable
  @b.Abortable((_id, options) => options.stop)
  @b.PromiseCache({ ttl: () => '5', max: (self) => self.ms, clone: (n) => n + 0, bypass: (id) => !id.length })
  @b.SingleFlight({ clone: true, partition: false })
  @b.Retry((self) => self.ms)
  @b.Retry({ maxDelay: () => process.env.MS, delay: () => '5', whenResult: (n) => n > 499, when: async () => true })
  @b.CircuitBreaker({ rate: 0.5, window: (self) => self.ms, whenResult: (n) => n > 499 })
  @b.Concurrency((self) => self.ms, { maxQueue: () => config.get<number>('queue') })
  @b.RateLimit({ limit: (self) => self.ms, per: 1 })
  @b.Hedge((self) => self.ms, { attempts: 3 })
  @b.Timeout((self) => self.ms)
  @b.Invalidates((id) => [id], { ofResult: (n) => [n.toFixed()] })
  async remote(_id: string, _options: { stop: AbortSignal }) { return 1; }

  @b.Debounce((self) => self.ms, { maxWait: (self) => self.ms }) @b.Throttle((self) => self.ms)
  @b.Delay((self) => self.ms) @b.Interval((self) => self.ms)
  later() {}

  @ObservableCache({ max: (self) => self.ms, clone: (n) => n + 0 }) observed() { return of(1); }
  @b.Batch({ by: (row) => row.id, maxSize: (self) => self.ms }) async rows(ids: readonly number[], _lang = 'en') { return ids.map((id) => ({ id })); }
  @b.Batch async loose(ids: any) { return [ids]; }
  @b.Batch async tuple(ids: [number, ...number[]]) { return ids; }
  @b.Batch async generic<K>(ids: K[]) { return ids; }
  @b.Batch async constrained<K extends number[]>(ids: K) { return [ids]; }
  @b.Memoize({ ttl: 5 }) get unknown(): unknown { return 1; }
  @b.Invalidates(['t']) save(row: T): T { return row; }
  @b.Invalidates(['t']) async saveLater(row: T) { return row; }
  @b.Invalidates(['t']) untyped() { return anything; }
  @b.Invalidates(['t']) preferences() { return { subscribe: true }; }

  @b.Before(() => anything) @b.Before((): unknown => 1) @b.Before(() => { throw new Error(); })
  @b.Before((): void | Promise<void> => {})
  guarded() {}
  @b.AroundAsync(async (proceed) => { await proceed(); }) async nothing() {}
  @b.AroundAsync(async (proceed) => { await proceed(); }) async optional(): Promise<number | undefined> { return 1; }
  @b.AroundAsync(async () => { throw new Error(); }) @b.AroundAsync(async () => 'other') @b.AroundAsync(() => anything)
  async replaced() { return 1; }

  // @ts-expect-error nothing would wait for the hook
  @b.Before(async () => {}) asyncHook() {}
  // @ts-expect-error the hook loses the result
  @b.AroundAsync(async (proceed) => { await proceed(); }) async lost() { return 1; }
  // @ts-expect-error no list of items
  @b.Batch async single(id: number) { return [id]; }
  // @ts-expect-error no list of items
  @b.Batch({ maxSize: 2 }) async text(id: string) { return [id]; }
  // @ts-expect-error the row has no such field
  @b.Batch({ by: (row) => row.key }) async wrongRow(ids: number[]) { return ids.map((id) => ({ id })); }
  // @ts-expect-error an Observable
  @b.Invalidates(['t']) stream(): Observable<number> { return of(1); }
  // @ts-expect-error the instance has no such field
  @b.Timeout((self) => self.limit) async wrongSetting() {}
  // @ts-expect-error the key's parameter does not fit
  @Cached({ key: (id: number) => id }) async wrongPreset(_id: string) {}
}

export function wrap<R>(bare: () => R, promised: () => Promise<R>) {
  is<Promise<Awaited<R>>>(b.debounce(bare, 5)());
  is<Promise<Awaited<R>>>(b.retry(promised)());
  is<R>(b.invalidates(bare, ['t'])());
  void b.debouncer.run(bare);
  is<Promise<Awaited<Partial<R>>>>(b.mutex((): Partial<R> => ({}))());
  is<number>(b.before(() => 1, bare)());
  return b.Before(bare);
}
export function wrapAny<F extends (...args: any[]) => any>(fn: (...args: Parameters<F>) => ReturnType<F>) {
  return b.retry(fn);
}
export const invalidating = <F extends (...args: any[]) => unknown>(fn: F): F => b.invalidates(fn, ['t']);

// A result that need not be an Observable, or a promise, may well work.
declare function canActivate(): boolean | Promise<boolean> | Observable<boolean>;
is<Promise<boolean | Observable<boolean>>>(b.retry(canActivate)());
b.invalidates(canActivate, ['t']);
b.before(() => 1, canActivate);
export class Guard {
  @b.Invalidates(['t']) @b.Before(canActivate) check() { return canActivate(); }
}
is<Promise<string>>(b.debounce(<V>(value: V) => value, 5)('a'));
is<Promise<{ subscribe: boolean }>>(b.mutex(() => ({ subscribe: true }))());
// @ts-expect-error an Observable
b.invalidates(() => of(1), ['t']);
// @ts-expect-error nothing would wait for the hook
b.before(() => 1, async () => {});

const handle = b.control(new Service<number>(), 'preset');
is<Promise<{ age: number }>>(handle.refresh('a'));
is<Promise<void>>(handle.set(['a'], { age: 2 }));
// @ts-expect-error the value does not fit
handle.set(['a'], 2);

class Id {
  private constructor(readonly value: number) {}
}
b.keyBy(Id, (id) => id.value);
b.onEvent((event) => event.type === 'ran' && event.duration, { detailed: true });
b.configure({ partition: () => 1, afterCommit: (task) => [task], onError: (_error, { member }) => member });
