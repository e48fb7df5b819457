import { control, invalidateTags, mutex, promiseCache, rateLimit, resetAll } from 'bedeck';
import { memoryStore, type RedisStore } from 'bedeck/redis';

const { host } = globalThis as any;

// __tests__/integration/redis/stores.test.mjs compares it with a real Redis, in real time.
describe('memoryStore under fake timers', () => {
  let store: RedisStore;
  beforeEach(() => {
    jest.useFakeTimers();
    store = memoryStore();
  });
  afterEach(async () => {
    await store.close();
    expect(jest.getTimerCount()).toBe(0);
    jest.useRealTimers();
  });

  const after = <T>(ms: number, value?: T) =>
    new Promise<T>((resolve) => setTimeout(resolve, ms, value));

  test('an entry lasts for its ttl, and sets no timer', async () => {
    let runs = 0;
    const get = promiseCache(async () => ++runs, { store, namespace: 'n', ttl: 3_600_000 });
    await get();
    expect(jest.getTimerCount()).toBe(0);
    jest.advanceTimersByTime(3_599_999);
    expect(await get()).toBe(1);
    jest.advanceTimersByTime(1);
    expect(await get()).toBe(2);
  });

  test('what has expired is freed, though nobody reads it', async () => {
    const get = promiseCache(async (id: number) => `${id}`.padEnd(100_000), {
      store,
      namespace: 'n',
      ttl: 1,
    });
    const used = () => (host.gc(), process.memoryUsage().heapUsed);
    const before = used();
    for (let id = 0; id < 1000; id++) {
      await get(id);
      jest.advanceTimersByTime(2);
    }
    expect(used() - before).toBeLessThan(30_000_000);
  });

  test('two stores share nothing, but a tag reaches both', async () => {
    const other = memoryStore();
    const giving = (value: string, store: RedisStore) =>
      promiseCache(async () => value, { store, namespace: 'n', ttl: 1000, tags: ['t'] })();
    expect([await giving('a', store), await giving('b', other)]).toEqual(['a', 'b']);
    await invalidateTags('t');
    expect([await giving('c', store), await giving('d', other)]).toEqual(['c', 'd']);
    await other.close();
  });

  test('a run may outlast its lease, and a waiter gives up on it after maxWait', async () => {
    const onError = jest.fn();
    const options = { store, namespace: 'n', ttl: 60_000, onError };
    const answers = [];
    void promiseCache(() => after(40_000, 'slow'), options)().then((value) => answers.push(value));
    await jest.advanceTimersByTimeAsync(0);
    void promiseCache(() => after(20_000, 'own'), options)().then((value) => answers.push(value));
    await jest.advanceTimersByTimeAsync(29_999);
    expect(onError).not.toHaveBeenCalled();
    await jest.advanceTimersByTimeAsync(1);
    expect(onError.mock.calls.join()).toMatch(/maxWait \(30000 ms\)/);
    await jest.advanceTimersByTimeAsync(20_000);
    expect(answers).toEqual(['slow', 'own']);
    expect(await promiseCache(async () => 'miss', options)()).toBe('slow');
  });

  test('a lock is held for longer than its lease, and passes on at once', async () => {
    const starts = [];
    const begun = Date.now();
    const hold = () => (starts.push(Date.now() - begun), after(25_000));
    for (let count = 0; count < 3; count++) void mutex(hold, { store, namespace: 'n' })();
    await jest.advanceTimersByTimeAsync(75_000);
    expect(starts).toEqual([0, 25_000, 50_000]);
  });

  test('a rate limit starts calls on time, and a cancelled turn goes to the next', async () => {
    const starts = [];
    const begun = Date.now();
    const options = { store, namespace: 'n', limit: 2, per: 1000 };
    const callers = [0, 1, 2, 3, 4, 5, 6].map((id) =>
      rateLimit(async () => starts.push(`${id}@${Date.now() - begun}`), options),
    );
    for (const caller of callers) void caller();
    await jest.advanceTimersByTimeAsync(0);
    control(callers[2]).cancel();
    await jest.advanceTimersByTimeAsync(3000);
    expect(starts).toEqual(['0@0', '1@0', '3@1000', '4@1000', '5@2000', '6@2000']);
  });
});

test('resetAll empties a memoryStore of entries and rate windows', async () => {
  const shared = { store: memoryStore(), namespace: 'reset' };
  const work = jest.fn(async () => 1);
  const cached = promiseCache(work, { ...shared, ttl: 60_000 });
  const limited = rateLimit(work, { ...shared, limit: 1, per: 60_000, onLimit: 'reject' });
  await Promise.all([cached(), limited()]);
  resetAll();
  await Promise.all([cached(), limited()]);
  expect(work).toHaveBeenCalledTimes(4);
  await shared.store.close();
});

test('memoryStore needs no WeakRef', async () => {
  const store = memoryStore();
  const { WeakRef } = globalThis;
  globalThis.WeakRef = undefined;
  try {
    expect(await promiseCache(async () => 1, { store, namespace: 'plain', ttl: 10 })()).toBe(1);
  } finally {
    globalThis.WeakRef = WeakRef;
    await store.close();
  }
});
