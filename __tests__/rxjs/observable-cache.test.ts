import { clearCaches, control, dispose, invalidateTags } from 'bedeck';
import { ObservableCache, observableCache } from 'bedeck/rxjs';
import { firstValueFrom, Observable, range, retry, type Subscriber, take } from 'rxjs';
import { classWith, flush, instanceWith, unhandledDuring } from '../support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

function upstream() {
  const runs: Subscriber<unknown>[] = [];
  const request = (..._args) => new Observable((subscriber) => void runs.push(subscriber));
  const answer = (value) => (runs.at(-1).next(value), runs.at(-1).complete());
  return { runs, request, answer };
}

function listen(observable: Observable<unknown>) {
  const log = [];
  const subscription = observable.subscribe({
    next: (value) => log.push(value),
    error: (error) => log.push(`error ${error}`),
    complete: () => log.push('done'),
  });
  return { log, leave: () => subscription.unsubscribe() };
}

test('shares one subscription per key, and replays it until ttl after completion', () => {
  const { runs, request, answer } = upstream();
  const subject = instanceWith(request, ObservableCache({ ttl: 10 }));
  const held = subject.m({ id: 1 });
  expect(runs).toHaveLength(0);
  const first = listen(held);
  runs[0].next(1);
  const second = listen(subject.m({ id: 1 }));
  jest.advanceTimersByTime(100);
  answer(2);
  jest.advanceTimersByTime(9);
  const logs = [
    first,
    second,
    listen(subject.m({ id: 1 })),
    listen(control(subject, 'm').peek({ id: 1 }) as any),
  ];
  expect(logs.map(({ log }) => log)).toEqual(Array(4).fill([1, 2, 'done']));
  expect(control(subject, 'm').stats()).toMatchObject({ hits: 2, misses: 1, size: 1, pending: 0 });
  jest.advanceTimersByTime(1);
  [held, subject.m({ id: 1 }), subject.m({ id: 2 })].forEach(listen);
  expect(runs).toHaveLength(3);
});

test('never keeps an error, so retry() asks again', async () => {
  const { runs, request, answer } = upstream();
  const fn = observableCache(request);
  const [plain, retried] = [listen(fn()), listen(fn().pipe(retry(1)))];
  expect(await unhandledDuring(() => runs[0].error('down'))).toEqual([]);
  answer('up');
  expect([plain.log, retried.log]).toEqual([['error down'], ['up', 'done']]);
});

test('unsubscribes upstream when the last subscriber leaves early', () => {
  const { runs, request } = upstream();
  const fn = observableCache(request);
  const [first, second] = [listen(fn()), listen(fn())];
  first.leave();
  expect(runs[0].closed).toBe(false);
  second.leave();
  listen(fn());
  expect(runs.map(({ closed }) => closed)).toEqual([true, false]);
});

test('keeps what firstValueFrom took, but does not outstay a longer stream', async () => {
  const { runs, request, answer } = upstream();
  const fn = observableCache(request);
  const first = firstValueFrom(fn('request'));
  answer('value');
  expect([await first, await firstValueFrom(fn('request'))]).toEqual(['value', 'value']);

  firstValueFrom(fn('stream'));
  runs[1].next(1);
  await flush();
  expect(runs[1].closed).toBe(true);
  expect(listen(observableCache(() => range(1, 2 ** 40))().pipe(take(1))).log).toEqual([1, 'done']);
});

test.each([
  ['a tag', () => invalidateTags('rx')],
  ['invalidate', (fn) => control(fn).invalidate()],
  ['clearCaches', clearCaches],
])('after %s, a pending run is neither joined nor kept', (_, invalidate) => {
  const { runs, request, answer } = upstream();
  const fn = observableCache(request, { tags: ['rx'] });
  const held = fn();
  const before = listen(held);
  invalidate(fn);
  listen(held);
  answer('new');
  runs[0].next('old');
  runs[0].complete();
  expect([before.log, listen(fn()).log]).toEqual([
    ['old', 'done'],
    ['new', 'done'],
  ]);
});

test('dispose completes the subscribers and unsubscribes upstream', () => {
  const { runs, request } = upstream();
  const subject = instanceWith(request, ObservableCache);
  const { log } = listen(subject.m());
  dispose(subject);
  expect([log, runs[0].closed, control(subject, 'm').stats().size]).toEqual([['done'], true, 0]);
});

test('keeps to scope, max and a ttl of 0', () => {
  const { runs, request, answer } = upstream();
  const Subject = classWith(
    request,
    ObservableCache({ scope: 'class', max: 1, ttl: (last: any) => last }),
  );
  const fetch = (key, ttl) => (listen(new Subject().m(key)), answer(ttl), runs.length);
  expect([fetch('a', 9), fetch('a', 9), fetch('b', 9), fetch('a', 0), fetch('a', 0)]).toEqual([
    1, 1, 2, 3, 4,
  ]);
});

test('refuses a result that is no Observable', () => {
  expect(observableCache((async () => 1) as any)).toThrow('not an Observable; see @PromiseCache');
});

test('a source that nobody subscribed to expires too', async () => {
  let version = 0;
  const fn = observableCache(() => range(++version, 1), 10);
  fn();
  jest.advanceTimersByTime(10);
  expect(await firstValueFrom(fn())).toBe(2);
});
