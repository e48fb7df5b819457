import {
  clearCaches,
  control,
  memoizeAsync,
  PromiseCache,
  promiseCache,
  PromiseOnce,
  promiseOnce,
  singleFlight,
} from 'bedeck';
import { classWith, deferred, flush, instanceWith, manual, unhandledDuring } from '../support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const asyncStore = (map = new Map()) => ({
  map,
  get: async (key) => map.get(key),
  has: async (key) => map.has(key),
  set: async (key, value) => void map.set(key, value),
  delete: async (key) => void map.delete(key),
  clear: async () => map.clear(),
});
const counter = () => {
  let runs = 0;
  return async (..._args) => ++runs;
};

test('@PromiseOnce shares the pending promise whatever the arguments, and keeps it for ttl', async () => {
  const subject = instanceWith(counter(), PromiseOnce);
  expect(subject.m(1)).toBe(subject.m(2));
  await flush();
  expect(await subject.m()).toBe(2);

  const token = promiseOnce(counter(), { ttl: 10 });
  expect([await token(1), await token(2)]).toEqual([1, 1]);
  jest.advanceTimersByTime(10);
  expect(await token()).toBe(2);
});

test('@SingleFlight shares per key, and forgets before any handler runs', async () => {
  const { runs, work } = manual();
  const fn = singleFlight(work);
  const first = fn({ id: 1 });
  expect(fn({ id: 1 })).toBe(first);
  expect(fn({ id: 2 })).not.toBe(first);
  first.catch(() => fn({ id: 1 }));
  runs[0].reject(new Error());
  await flush();
  expect(runs).toHaveLength(3);
});

test.each([['alone'], [{ id: 1 }]])(
  '@SingleFlight can be looked into and invalidated: %j',
  async (key) => {
    const { runs, work } = manual();
    const fn = singleFlight(work);
    const handle = control(fn);
    for (const forget of [() => handle.invalidate(key), handle.clear, clearCaches]) {
      const before = fn(key);
      expect([fn(key) === before, handle.peek(key) === before, handle.peek('other')]).toEqual([
        true,
        true,
        undefined,
      ]);
      forget();
      const after = fn(key);
      runs.at(-2).resolve('old');
      await flush();
      expect([after === before, fn(key) === after]).toEqual([false, true]);
      const settled = handle.settle(key);
      runs.at(-1).resolve('new');
      expect(await settled).toEqual({ status: 'fulfilled', value: 'new' });
    }
    expect(handle.stats()).toMatchObject({ hits: 6, misses: 6, pending: 0 });
  },
);

test('a faulty key rejects', async () => {
  const fn = singleFlight(counter(), { key: () => JSON.parse('{') });
  await expect(fn()).rejects.toThrow('JSON');
});

describe.each([
  ['in memory', () => undefined],
  ['in a Map', () => new Map()],
  ['in an async store', asyncStore],
])('@PromiseCache %s', (_, makeStore) => {
  const setUp = (options = {}) => {
    const { runs, work } = manual();
    const onError = jest.fn();
    const fn = promiseCache(work, { store: makeStore(), onError, ...options });
    const answered = async (outcome: unknown, key = 'k') => {
      const call = fn(key);
      await flush();
      runs.at(-1)[outcome instanceof Error ? 'reject' : 'resolve'](outcome);
      return call;
    };
    return { runs, fn, onError, answered };
  };

  test('shares a run, and counts ttl from fulfilment', async () => {
    const { runs, fn } = setUp({ ttl: 100 });
    const first = fn('k');
    expect(fn('k')).toBe(first);
    await jest.advanceTimersByTimeAsync(500);
    runs[0].resolve(undefined);
    await jest.advanceTimersByTimeAsync(99);
    expect(await fn('k')).toBeUndefined();
    expect(control(fn).stats()).toMatchObject({ hits: 2, misses: 1, size: 1, pending: 0 });
    jest.advanceTimersByTime(1);
    fn('k');
    await flush();
    expect(runs).toHaveLength(2);
  });

  test('keeps neither a rejection nor what keepIf declines', async () => {
    const { fn, answered } = setUp({ keepIf: (value) => value !== null });
    await expect(answered(new Error('no'))).rejects.toThrow('no');
    expect([await answered(null), await answered(1), await fn('k')]).toEqual([null, 1, 1]);
  });

  test('answers with a stale value while one refresh runs', async () => {
    const { runs, fn, answered, onError } = setUp({ ttl: 10, stale: 50 });
    await answered('old');
    jest.advanceTimersByTime(10);
    expect([await fn('k'), await fn('k')]).toEqual(['old', 'old']);
    expect(runs).toHaveLength(2);
    const error = new Error('refresh');
    expect(await unhandledDuring(() => runs[1].reject(error))).toEqual([]);
    expect(onError.mock.calls).toEqual([[error]]);
    expect([await answered('new'), await flush(), await fn('k')]).toEqual([
      'old',
      undefined,
      'new',
    ]);
    jest.advanceTimersByTime(60);
    expect(await answered('newest')).toBe('newest');
  });

  test('answers with an expired value if the run fails, for a while', async () => {
    const { answered, onError } = setUp({ ttl: 10, staleIfError: 50 });
    await answered('old');
    jest.advanceTimersByTime(59);
    expect(await answered(new Error('down'))).toBe('old');
    expect(onError).toHaveBeenCalledTimes(1);
    jest.advanceTimersByTime(1);
    await expect(answered(new Error('down'))).rejects.toThrow('down');
  });

  test.each(['clear', 'invalidate'])(
    'neither stores nor joins a run from before %s',
    async (verb) => {
      const { runs, fn } = setUp();
      const before = fn('k');
      await flush();
      control(fn)[verb]('k');
      const after = fn('k');
      await flush();
      runs[1].resolve('new');
      await flush();
      runs[0].resolve('old');
      expect([await before, await after, await fn('k')]).toEqual(['old', 'new', 'new']);
    },
  );

  test('evicts at max', async () => {
    const { fn, answered } = setUp({ max: 2 });
    await answered(1, 'a');
    await answered(2, 'b');
    await fn('a');
    await answered(3, 'c');
    expect([await fn('a'), await answered(4, 'b')]).toEqual([1, 4]);
  });
});

describe('an async store', () => {
  test('that fails never fails the call', async () => {
    const error = new Error('down');
    const fail = () => Promise.reject(error);
    const onError = jest.fn();
    const fn = promiseCache(counter(), { store: { get: fail, set: fail, delete: fail }, onError });
    expect(await unhandledDuring(async () => expect(await fn()).toBe(1))).toEqual([]);
    expect(onError.mock.calls).toEqual([[error], [error]]);
  });

  test('gets changes in order, and is not read while they are on their way', async () => {
    const store = asyncStore();
    const { set } = store;
    const slow = deferred();
    store.set = (key, value) => slow.promise.then(() => set(key, value));
    const fn = promiseCache(counter(), { store });
    expect([await fn('k'), await fn('k')]).toEqual([1, 1]);
    const invalidated = control(fn).invalidate('k');
    slow.resolve();
    await invalidated;
    expect(store.map.size).toBe(0);
  });

  test.each([
    ['delete', 'invalidate'],
    ['clear', 'clear'],
  ])('whose %s failed does not serve the old value', async (method, verb) => {
    const store = { ...asyncStore(), [method]: () => Promise.reject(new Error('down')) };
    const fn = promiseCache(counter(), { store });
    await fn('k');
    await flush();
    await expect(control(fn)[verb]('k')).rejects.toMatchObject({ name: 'StoreError' });
    expect(await fn('k')).toBe(2);
  });

  test('is no hit when another process writes between get and has', async () => {
    const store = asyncStore();
    const { has } = store;
    store.has = (key) => (store.map.set(key, 'theirs'), has(key));
    expect(await promiseCache(counter(), { store })('k')).toBe('theirs');
  });

  test('does not bring an old value back after failed writes', async () => {
    const store = asyncStore();
    const fn = promiseCache(counter(), { store });
    await fn('k');
    await flush();
    store.set = store.delete = () => Promise.reject(new Error('down'));
    await control(fn).invalidate('k').catch(flush);
    expect([await fn('k'), await flush(), await fn('k')]).toEqual([2, undefined, 3]);
  });

  test('has its pending runs forgotten by clearCaches()', () => {
    const fn = promiseCache(counter(), { store: asyncStore() });
    const before = fn('k');
    clearCaches();
    expect(fn('k')).not.toBe(before);
  });

  test('is not given a result under arguments that have changed', async () => {
    const storage = { has: () => false, get() {}, set: jest.fn() };
    const query = { page: 1 };
    const call = promiseCache(counter(), storage)(query);
    query.page = 2;
    await call;
    expect(storage.set).not.toHaveBeenCalled();
  });

  test('gets string keys, and survives clearCaches()', async () => {
    const store = asyncStore();
    const fn = promiseCache(counter(), { store });
    await Promise.all([fn(1), fn('1')]);
    clearCaches();
    await flush();
    expect([...store.map.keys()]).toEqual(['bedeck:1', '1']);
  });

  test('may be an IMemoStorage', async () => {
    const { has, get, set } = asyncStore();
    const storage = { has: ([a]) => has(a), get: ([a]) => get(a), set: ([a], v) => set(a, v) };
    const fn = memoizeAsync(counter(), storage as any);
    expect([await fn('a', 1), await fn('a', 2), await fn('b')]).toEqual([1, 1, 2]);
  });
});

test('a named cache is shared by the methods of one class, across instances', async () => {
  const next = counter();
  class Config {
    @PromiseCache('config') static load(_ignored?) {
      return next();
    }
    @PromiseCache('config') read(_ignored?) {
      return next();
    }
  }
  const other = instanceWith(next, PromiseCache('config'));
  const results = [Config.load(1), new Config().read(2), new Config().read(), other.m()];
  expect(await Promise.all(results)).toEqual([1, 1, 1, 2]);
  await control(new Config(), 'read').clear();
  expect(await Config.load()).toBe(3);
});

test('stale without a ttl is refused', () => {
  expect(() => classWith(counter(), PromiseCache({ stale: 1 }))).toThrow('without a ttl');
});

describe('control over an async store', () => {
  test('peek sees a result on its way there, and does not wait for the store', async () => {
    const store = asyncStore();
    const landing = deferred();
    const set = (key, value) => landing.promise.then(() => store.set(key, value));
    const get = promiseCache(async (id: number) => id * 2, { store: { ...store, set } });
    get(1);
    await flush();
    expect([await control(get).peek(1), control(get).peek(2)]).toEqual([2, undefined]);
    landing.resolve();
  });

  test('clear waits for a write that is on its way', async () => {
    const store = asyncStore();
    const landing = deferred();
    const set = (key, value) => landing.promise.then(() => store.set(key, value));
    const get = promiseCache(async (id: number) => id, { store: { ...store, set } });
    get(1);
    await flush();
    const cleared = control(get).clear();
    landing.resolve();
    await cleared;
    await flush();
    expect(store.map.size).toBe(0);
  });
});
