import { observableCache } from 'bedeck/rxjs';
import {
  asyncScheduler,
  concat,
  finalize,
  firstValueFrom,
  from,
  NEVER,
  Observable,
  observeOn,
  of,
} from 'rxjs';
import { finished } from '../support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

async function* generate(value: number) {
  yield value;
}

test.each<[string, (value: number) => Observable<number>]>([
  ['a scheduler', (value) => of(value).pipe(observeOn(asyncScheduler))],
  ['an async generator', (value) => from(generate(value))],
  [
    'a timer',
    (value) =>
      new Observable((subscriber) => {
        subscriber.next(value);
        setTimeout(() => subscriber.complete(), 5);
      }),
  ],
])('firstValueFrom caches a source that %s completes a moment later', async (_, source) => {
  let runs = 0;
  const fn = observableCache((_key) => source(++runs));
  const results = [];
  for (const key of 'aabb') {
    results.push(await finished(firstValueFrom(fn(key))));
    await jest.advanceTimersByTimeAsync(100);
  }
  expect(results).toEqual([1, 1, 2, 2]);
});

test('a stream is let go of after that moment, unless somebody has subscribed meanwhile', async () => {
  const ended = jest.fn();
  const fn = observableCache(() => concat(of(1), NEVER).pipe(finalize(ended)));
  await firstValueFrom(fn());
  await jest.advanceTimersByTimeAsync(9);
  const subscription = fn().subscribe();
  await jest.advanceTimersByTimeAsync(100);
  expect(ended).not.toHaveBeenCalled();
  subscription.unsubscribe();
  await firstValueFrom(fn());
  await jest.advanceTimersByTimeAsync(10);
  expect([ended.mock.calls.length, jest.getTimerCount()]).toEqual([2, 0]);
});
