import { control, Lazy, lazy, Memoize, memoize, Once, once } from 'bedeck';
import { LRUCache } from 'lru-cache';
import { classWith, eventsDuring, flush, instanceWith, manual } from '../support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const counter = () => {
  let runs = 0;
  return (..._args) => ++runs;
};

describe('@Memoize', () => {
  test('serves recursion and getters', () => {
    class Maths {
      runs = 0;
      @Memoize fib(n: number) {
        this.runs++;
        return n < 2 ? n : this.fib(n - 1) + this.fib(n - 2);
      }
      @Memoize(10) get stamp() {
        return ++this.runs;
      }
    }
    const maths = new Maths();
    expect([maths.fib(40), maths.stamp, maths.stamp]).toEqual([102334155, 42, 42]);
    jest.advanceTimersByTime(10);
    expect(maths.stamp).toBe(43);
  });

  test('lets a run call itself with its own key', () => {
    const fn = memoize((depth: number) => (depth ? fn(depth - 1) + 1 : 0), { key: () => 1 });
    expect([fn(3), fn(9)]).toEqual([3, 3]);
  });

  test.each([undefined, null, 0, false])('remembers %s', (value) => {
    for (const options of [undefined, new Map()]) {
      const body = jest.fn(() => value);
      const fn = memoize(body, options);
      expect([fn(), fn()]).toEqual([value, value]);
      expect(body).toHaveBeenCalledTimes(1);
    }
  });

  test('forgets a throw', () => {
    const fn = memoize(jest.fn(() => 1).mockImplementationOnce(() => JSON.parse('{')));
    expect(fn).toThrow();
    expect(fn()).toBe(1);
  });

  test('keeps a promise from the call on, until it rejects', async () => {
    const { runs, work } = manual();
    const fn = memoize(work, 100);
    const first = fn();
    jest.advanceTimersByTime(60);
    expect(fn()).toBe(first);
    runs[0].resolve(1);
    await first;
    expect(fn()).toBe(first);
    jest.advanceTimersByTime(40);
    const retried = fn().catch(() => fn());
    runs[1].reject(new Error());
    await flush();
    runs[2].resolve(3);
    expect(await retried).toBe(3);
  });

  test('takes ttl from the result, keeps nothing for 0, and reports a faulty ttl', async () => {
    const body = jest.fn((ms) => ms);
    const fn = memoize(body, { ttl: (ms) => ms });
    const events = await eventsDuring(() => [0, 0, 5, 5, 'soon'].map((ms) => fn(ms)));
    expect(body.mock.calls.flat()).toEqual([0, 0, 5, 'soon']);
    expect(String(events.at(-1).error)).toMatch('the result of ttl must be a number');
    expect(jest.getTimerCount()).toBe(0);
  });

  test('calls key with the instance', () => {
    const subject = instanceWith(
      counter(),
      Memoize(function (this: any, user: any) {
        return [this.tenant, user.id];
      }),
    );
    expect([subject.m({ id: 1, a: 1 }), subject.m({ id: 1, a: 2 })]).toEqual([1, 1]);
    subject.tenant = 'other';
    expect(subject.m({ id: 1 })).toBe(2);
  });

  test('evicts the least recently used, and never a pending run', async () => {
    const fn = memoize(counter(), { max: 2 });
    expect(['a', 'b', 'b', 'a', 'c', 'a', 'b'].map((key) => fn(key))).toEqual([
      1, 2, 2, 1, 3, 1, 4,
    ]);

    const { runs, work } = manual();
    const slow = memoize(work, { max: 1 });
    const calls = [1, 2, 3].map((key) => slow(key));
    expect(slow(1)).toBe(calls[0]);
    runs.forEach((run) => run.resolve());
    await flush();
    expect(control(slow).stats()).toMatchObject({ size: 1, evictions: 2, pending: 0 });
  });

  test('holds 10,000 entries by default', () => {
    const fn = memoize(counter());
    for (let key = 0; key < 10_050; key++) fn(key, key);
    expect(control(fn).stats().size).toBe(10_000);
  });

  test.each([
    [{ ttl: -1 }, RangeError],
    [{ max: 0.5 }, RangeError],
    [{ ttl: '1' }, TypeError],
    [{ scope: 'global' }, TypeError],
    [{ tags: 'a' }, TypeError],
    [{ store: {} }, TypeError],
    [{ store: new Map(), scope: 'instance' }, TypeError],
    ['name', TypeError],
  ])('refuses %j', (options: any, type) => {
    expect(() => classWith(counter(), Memoize(options))).toThrow(type);
  });
});

describe('@Memoize with a store', () => {
  test('reads and writes bare results under string keys, for all instances', () => {
    const store = new Map<string, unknown>([['user:1', 'filled']]);
    const Subject = classWith(counter(), Memoize({ store, key: (id) => `user:${id}` }));
    expect([new Subject().m(1), new Subject().m(2), new Subject().m(2)]).toEqual(['filled', 1, 1]);
    expect(store.get('user:2')).toBe(1);
    store.delete('user:2');
    expect(new Subject().m(2)).toBe(2);
  });

  test('applies ttl, max and invalidation to the store', async () => {
    const store = new LRUCache<string, number>({ max: 10 });
    const fn = memoize(counter(), { store, ttl: 10, max: 2 });
    ['a', 'b', 'c'].forEach((key) => fn(key));
    expect([...store.keys()]).toEqual(['c', 'b']);
    jest.advanceTimersByTime(10);
    expect([control(fn).peek('b'), fn('b'), control(fn).peek('b')]).toEqual([undefined, 4, 4]);
    await control(fn).invalidate('b');
    expect([...store.keys()]).toEqual(['c']);
    await control(fn).clear();
    expect(store.size).toBe(0);
  });

  test('serves one member only', () => {
    const store = new Map();
    classWith(counter(), Memoize(store));
    expect(() => memoize(counter(), store)).toThrow('already serves @Memoize on Subject.m');
  });

  test('may come from the instance', () => {
    const Subject = classWith(counter(), Memoize({ store: (self: any) => self.cache }));
    const [a, b] = [0, 1].map(() => Object.assign(new Subject(), { cache: new Map() }));
    expect([a.m('x'), b.m('x'), a.m('x'), b.cache.get('x')]).toEqual([1, 2, 1, 2]);
    expect(() => new Subject().m()).toThrow('the result of store must be Map-like');
  });

  test('never gets a rejected promise', async () => {
    const store = new Map();
    const fn = memoize(async (ok: string) => ok || Promise.reject(new Error()), store);
    await Promise.allSettled([fn(''), fn('yes')]);
    expect([...store.keys()]).toEqual(['yes']);
  });

  test('may fail without failing the call', async () => {
    const fail = () => JSON.parse('{');
    const fn = memoize(counter(), { store: { get: fail, set: fail, delete: fail } });
    const events = await eventsDuring(() => expect(fn()).toBe(1));
    expect(events.map(({ type }) => type)).toEqual(['store-error', 'miss', 'store-error']);
    await expect(control(fn).invalidate()).rejects.toMatchObject({ name: 'StoreError' });
  });

  test('must be synchronous, and may give null for a miss', () => {
    const store = { get: async () => undefined, set() {}, delete() {} };
    expect(memoize(counter(), { store })).toThrow('use @MemoizeAsync');
    expect(memoize(counter(), { store: { ...store, has: async () => false } })).toThrow('async');
    expect(memoize(counter(), { store: { ...store, get: () => null } })()).toBe(1);
  });

  test('may be an IMemoStorage, which decides what a key is', () => {
    const map = new Map();
    const storage = {
      has: ([first]) => map.has(first),
      get: ([first]) => map.get(first),
      set: ([first], result) => map.set(first, result),
    };
    const fn = memoize(counter(), storage as any);
    expect([fn('a', 1), fn('a', 2), fn('b')]).toEqual([1, 1, 2]);
    expect(() => control(fn).clear()).toThrow('its storage needs clear()');
    expect(() => control(fn).invalidate('a')).toThrow('its storage needs delete(args)');
  });
});

test('@Once keeps the first success, whatever the arguments', async () => {
  const subject = instanceWith(async (n) => n || Promise.reject(new Error('zero')), Once);
  await expect(subject.m(0)).rejects.toThrow('zero');
  expect([await subject.m(1), await subject.m(2)]).toEqual([1, 1]);
  const fn = once(counter());
  expect([fn(1), fn(2)]).toEqual([1, 1]);
});

test('@Lazy computes a getter once per instance', () => {
  const next = counter();
  class Subject {
    @Lazy get id() {
      return next();
    }
  }
  const [a, b] = [new Subject(), new Subject()];
  expect([b.id, a.id, b.id]).toEqual([1, 2, 1]);
  const value = lazy(next);
  expect([value(), value()]).toEqual([3, 3]);
  expect(() => classWith(next, Lazy)).toThrow('@Lazy on Subject.m: it cannot decorate a method');
});

test('@Lazy takes a scope', () => {
  const next = counter();
  class Subject {
    @Lazy({ scope: 'class' }) get value() {
      return next();
    }
  }
  expect([new Subject().value, new Subject().value]).toEqual([1, 1]);
});

test('a method is called itself, whatever its own call property does', () => {
  const fn = memoize(
    Object.assign((..._args) => 'real', { call: () => 'own', apply: () => 'own' }),
  );
  expect([fn(), fn(1), fn(1, 2)]).toEqual(['real', 'real', 'real']);
});

test('the rejection of a promise subclass is not kept', async () => {
  class Tagged extends Promise<unknown> {}
  Object.defineProperty(Tagged.prototype, Symbol.toStringTag, { value: 'Tagged' });
  const fn = memoize(
    jest.fn(() => Tagged.resolve('ok')).mockImplementationOnce(() => Tagged.reject('no')),
  );
  await expect(fn()).rejects.toBe('no');
  expect(await fn()).toBe('ok');
});

test('a run that cancels itself before it first returns is rejected and not kept', async () => {
  const next = counter();
  const fn = memoize(async () => next() === 1 && control(fn).cancel());
  await expect(fn()).rejects.toThrow('cancelled');
  expect([await fn(), control(fn).stats().pending]).toEqual([false, 0]);
});
