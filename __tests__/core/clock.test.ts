import * as b from 'bedeck';
import { ObservableCache } from 'bedeck/rxjs';
import { firstValueFrom, of } from 'rxjs';
import { instanceWith, watch } from '../support';

const HOUR = 3_600_000;
const putBack = () => jest.setSystemTime(Date.now() - HOUR);

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe.each<[string, () => unknown]>([
  ['Memoize', () => b.Memoize(20)],
  ['PromiseCache', () => b.PromiseCache(20)],
  ['a store', () => b.PromiseCache({ ttl: 20, store: new Map() })],
  ['PromiseOnce', () => b.PromiseOnce({ ttl: 20 })],
  ['Throttle', () => b.Throttle(20, { trailing: false })],
  [
    'ObservableCache',
    () =>
      b.compose(
        b.Around((go: any) => firstValueFrom(go())),
        ObservableCache(20),
      ),
  ],
])('%s', (name, decorator) => {
  const setUp = () => {
    let runs = 0;
    return instanceWith(() => (name === 'ObservableCache' ? of(++runs) : ++runs), decorator());
  };

  test('keeps its time when the clock is put back', async () => {
    const subject = setUp();
    const results = [await subject.m()];
    putBack();
    for (const ms of [19, 1]) results.push((jest.advanceTimersByTime(ms), await subject.m()));
    expect(results).toEqual([1, 1, 2]);
  });

  test('follows the clock forward', async () => {
    const subject = setUp();
    await subject.m();
    jest.setSystemTime(Date.now() + 20);
    expect(await subject.m()).toBe(2);
  });
});

test('a debounce, a circuit and a rate limit keep their times when the clock is put back', async () => {
  const debounced = watch(b.debounce(() => 'ran', 20)());
  const broken = b.circuitBreaker((ok) => ok || Promise.reject(), { failures: 1, resetAfter: 20 });
  const limited = b.rateLimit(() => 'ran', { limit: 1, per: 20, onLimit: 'reject' });
  await Promise.allSettled([broken(false), limited()]);
  jest.advanceTimersByTime(5);
  putBack();
  await jest.advanceTimersByTimeAsync(14);
  for (const fn of [broken, limited])
    await expect(fn('ran')).rejects.toMatchObject({ retryAfter: 1 });
  expect(debounced.state).toBe('pending');
  await jest.advanceTimersByTimeAsync(1);
  expect([debounced.value, await broken('ran'), await limited()]).toEqual(['ran', 'ran', 'ran']);
});

test('a clock that was put back is noticed even after it has passed its old time', () => {
  const fn = b.memoize(() => ({}), 1.5 * HOUR);
  const first = fn();
  putBack();
  jest.advanceTimersByTime(2 * HOUR);
  expect(fn()).not.toBe(first);
});
