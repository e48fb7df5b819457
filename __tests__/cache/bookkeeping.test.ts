import * as b from 'bedeck';
import { classWith, eventsDuring, flush, instanceWith, manual, watch } from '../support';

let warn: jest.SpyInstance;
beforeEach(() => {
  jest.useFakeTimers();
  warn = jest.spyOn(console, 'warn').mockImplementation();
});
afterEach(() => jest.useRealTimers());

const counter = () => {
  let runs = 0;
  return (..._args) => ++runs;
};
const sizeOf = (fn) => b.control(fn).stats().size;

describe('size', () => {
  test('counts results that are being refreshed, but neither first runs nor expired results', async () => {
    const { runs, work } = manual();
    const fn = b.promiseCache(work, { ttl: 10, stale: 10 });
    await b.control(fn).set(['a'], 1);
    jest.advanceTimersByTime(5);
    await b.control(fn).set(['b'], 2);
    watch(b.control(fn).refresh('b'));
    watch(fn('c'));
    const sizes = [0, 14, 1, 5].map((ms) => (jest.advanceTimersByTime(ms), sizeOf(fn)));
    expect([sizes, runs.length]).toEqual([[2, 2, 1, 0], 2]);
  });

  test("counts a store's results, and a memoized promise from the call on", () => {
    const stored = b.memoize(counter(), { store: new Map(), ttl: (runs) => runs * 10 });
    const pending = b.memoize(manual().work);
    [stored, stored, pending].forEach((fn, key) => fn(key));
    jest.advanceTimersByTime(10);
    expect([sizeOf(stored), sizeOf(pending)]).toEqual([1, 1]);
  });

  test('is left out where nothing is kept', () => {
    expect(b.explain(instanceWith(counter(), b.SingleFlight))).not.toMatch(/size|evictions/);
  });
});

test('results of different ages are each freed once they have expired', () => {
  const store = new Map();
  const fn = b.memoize((key: number) => key, { store, ttl: (key) => key || Infinity });
  [30, 0, 10, 20, 40, 50].forEach((key) => fn(key));
  const left = [10, 10, 10, 20].map((ms) => {
    jest.advanceTimersByTime(ms);
    for (let call = 0; call < 8; call++) fn(0);
    return [...store.keys()];
  });
  expect(left).toEqual([[30, 0, 20, 40, 50], [30, 0, 40, 50], [0, 40, 50], [0]]);
});

test('each instance has its own max, stale and staleIfError', async () => {
  const ofInstance = (self) => self.amount;
  for (const name of ['max', 'stale', 'staleIfError']) {
    let fail = false;
    const work = async () => (fail ? Promise.reject('down') : 'kept');
    const Class = classWith(work, b.PromiseCache({ ttl: 10, [name]: ofInstance, onError() {} }));
    const subjects = [1, 100].map((amount) => Object.assign(new Class(), { amount }));
    for (const subject of subjects) await subject.m(1).then(() => subject.m(2));
    fail = true;
    jest.advanceTimersByTime(name === 'max' ? 0 : 50);
    const outcomes = await Promise.all(subjects.map((subject) => subject.m(1).catch(String)));
    expect([name, outcomes]).toEqual([name, ['down', 'kept']]);
  }
});

test('a clear of all instances is applied once to each', async () => {
  const subject = instanceWith(counter(), b.Memoize);
  subject.m();
  await b.control(subject.m).clear();
  subject.m();
  await b.control(instanceWith(counter(), b.Memoize).m).clear();
  expect(subject.m()).toBe(2);
  b.clearCaches();
  subject.m();
  await b.control(instanceWith(counter(), b.Memoize).m).clear();
  expect(subject.m()).toBe(3);
});

test('each way of forgetting is an event', async () => {
  const fn = b.memoize(counter(), { tags: (key) => [`key ${key}`], max: 2 });
  const events = await eventsDuring(async () => {
    [1, 2, 3].forEach((key) => fn(key));
    await b.invalidateTags('key 1', 'key 2');
    await b.control(fn).invalidate(3);
    await b.control(fn).clear();
    expect(sizeOf(fn)).toBe(0);
  });
  expect(events.map(({ type }) => type).join()).toBe(
    'miss,miss,miss,evict,invalidate,invalidate,invalidate',
  );
  expect(b.control(fn).stats()).toMatchObject({ misses: 3, evictions: 1, size: 0 });
});

test('a result that is made anew loses its old tags', async () => {
  let tag = 'old';
  const fn = b.memoize(counter(), { tags: () => [tag] });
  fn();
  tag = 'new';
  b.control(fn).refresh();
  await b.invalidateTags('old');
  expect(fn()).toBe(2);
  await b.invalidateTags('new');
  expect(fn()).toBe(3);
});

describe('a failure with no caller is named in its warning', () => {
  test.each<[string, object]>([
    ['a refresh failed', { stale: 100 }],
    ['a run failed, and a stale result was served', { staleIfError: 100 }],
  ])('%s', async (words, options) => {
    const fn = b.promiseCache(() => Promise.reject(new Error()), { ttl: 10, ...options });
    await b.control(fn).set([], 'old' as never);
    jest.advanceTimersByTime(10);
    expect(await fn()).toBe('old');
    await flush();
    expect(warn.mock.calls).toEqual([[expect.stringContaining(words)]]);
  });

  test('a ttl that gives no number', () => {
    const fn = b.memoize(counter(), { ttl: () => NaN });
    expect([fn(), fn()]).toEqual([1, 2]);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('ttl failed or gave no number')]]);
  });
});

test('without staleIfError, a refresh that fails is not masked, even while the result is fresh', async () => {
  const { runs, work } = manual();
  const fn = b.promiseCache(work, { ttl: 10 });
  await b.control(fn).set([], 'old');
  const refreshed = b.control(fn).refresh();
  runs[0].reject('down');
  await expect(refreshed).rejects.toBe('down');
  expect(await fn()).toBe('old');
});
