import * as b from 'bedeck';
import { classWith, eventsDuring, flush, instanceWith, manual, watch } from '../support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const counter = () => {
  let runs = 0;
  return (..._args) => ++runs;
};

describe.each<[string, () => unknown[], (subject) => unknown]>([
  ['dispose', () => [b.Retry], b.dispose],
  ['cancel()', () => [b.Mutex, b.Retry], (subject) => b.control(subject, 'm').cancel()],
  ['a timeout', () => [b.Timeout(5), b.SingleFlight], () => jest.advanceTimersByTime(5)],
  ['a newer call', () => [b.Latest({ superseded: 'never' })], (subject) => watch(subject.m(2))],
])('a write that goes on after %s', (_, beneath, giveUp) => {
  test.each([
    ['succeeds', [], 'resolve', [3, 4]],
    ['succeeds beneath another layer', [b.Retry(1)], 'resolve', [3, 4]],
    ['fails', [], 'reject', [1, 2]],
  ])('invalidates only if it %s', async (_, above, end, expected) => {
    const read = b.memoize(counter(), { tags: (id) => [`row ${id}`] });
    const { runs, work } = manual();
    const invalidates = b.Invalidates((id) => [`row ${id}`], {
      ofResult: (id) => [`row ${id}`],
      onError() {},
    });
    const subject = instanceWith(work, ...above, invalidates, ...beneath());
    watch(subject.m(1));
    giveUp(subject);
    await flush();
    expect([read(1), read(7)]).toEqual([1, 2]);
    await eventsDuring(() => runs[0][end](7));
    expect([read(1), read(7)]).toEqual(expected);
  });
});

test('a faulty ofResult is reported, and the other tags are still invalidated', async () => {
  const read = b.memoize(counter(), { tags: ['rows'] });
  const onError = jest.fn();
  for (const ofResult of [() => JSON.parse('{'), () => 'row']) {
    const before = read();
    expect(await b.invalidates(async () => 'saved', ['rows'], { ofResult, onError })()).toBe(
      'saved',
    );
    expect(read()).toBe(before + 1);
  }
  expect(onError).toHaveBeenCalledTimes(2);
});

describe('a tag reaches all layers that share results', () => {
  const tagged = () => b.PromiseCache({ tags: (id) => [`row ${id}`] });

  async function expectFresh(subject, runs) {
    subject.m(1);
    const other = subject.m(2);
    await b.invalidateTags('row 1');
    const after = subject.m(1);
    runs.forEach((run, index) => run.resolve(index));
    expect([await after, await other, await subject.m(1)]).toEqual([2, 1, 2]);
    await b.invalidateTags('row 1');
    subject.m(1);
    expect(runs).toHaveLength(4);
  }

  describe.each<[string, () => unknown]>([
    ['SingleFlight', b.SingleFlight],
    ['Memoize', b.Memoize],
    ['a cache with a store', () => b.PromiseCache({ store: new Map() })],
    ['a cache with other tags', () => b.PromiseCache({ tags: ['other'] })],
  ])('%s', (_, other) => {
    test.each(['above', 'beneath'])('%s the tagged cache', async (where) => {
      const { runs, work } = manual();
      const stack = [other(), b.Retry, tagged()];
      await expectFresh(instanceWith(work, ...(where === 'above' ? stack : stack.reverse())), runs);
    });

    test('in the method that it overrides', async () => {
      const { runs, work } = manual();
      class Child extends classWith(work, other()) {
        @(tagged() as any) m(id) {
          return super.m(id);
        }
      }
      await expectFresh(new Child(), runs);
    });
  });

  test("but not a parent's own instances, nor a layer whose arguments it cannot read", () => {
    const Parent = classWith(counter(), b.Memoize);
    class Child extends Parent {
      @b.Memoize({ tags: (row: any) => [row.id.trim()] }) m(row) {
        return super.m(row.id.length);
      }
    }
    const parent = new Parent();
    expect([parent.m({ id: 'a' }), new Child().m({ id: 'a' })]).toEqual([1, 2]);
    b.invalidateTags('a');
    expect(parent.m({ id: 'a' })).toBe(1);
  });
});

test("clear() on a child's method reaches the cache that super uses", () => {
  class Child extends classWith(counter(), b.Memoize) {
    @b.Before(() => {}) m() {
      return super.m();
    }
  }
  const child = new Child();
  child.m();
  b.control(child.m).clear();
  expect(child.m()).toBe(2);
});

describe('a cache and its store agree', () => {
  const flaky = () => {
    const map = new Map();
    const store = { failing: [] as string[], map };
    for (const name of ['get', 'set', 'delete', 'clear']) {
      store[name] = (...args) =>
        store.failing.includes(name) ? JSON.parse('{') : map[name](...args);
    }
    return store as any;
  };

  test.each([b.memoize, b.promiseCache])(
    'after a read and its run have failed: %#',
    async (cache: any) => {
      const store = flaky();
      const body = jest.fn(counter());
      const fn = cache(body, { store, ttl: 10, tags: (id) => [`row ${id}`] });
      await eventsDuring(async () => {
        await Promise.all([fn('a'), fn('b')]);
        store.failing = ['get'];
        body
          .mockImplementationOnce(() => JSON.parse('{'))
          .mockImplementationOnce(() => JSON.parse('{'));
        await Promise.allSettled(['a', 'b'].map(async (id) => fn(id)));
      });
      store.failing = [];
      await b.invalidateTags('row a');
      expect(await fn('a')).toBe(3);
      jest.advanceTimersByTime(10);
      expect(await fn('b')).toBe(4);
    },
  );

  test('after more failed deletes than can be listed', async () => {
    const store = flaky();
    const fn = b.memoize(counter(), { store });
    await eventsDuring(() => {
      fn(0);
      store.failing = ['delete'];
      for (let id = 0; id <= 10_000; id++)
        b.control(fn)
          .invalidate(id)
          .catch(() => {});
    });
    expect([fn(0), fn(0)]).toEqual([2, 2]);
  });

  test.each<[string, (subject) => unknown]>([
    ['a fixed tag', () => b.invalidateTags('unseen')],
    ['clear()', (subject) => b.control(subject.m).clear()],
  ])('when %s came before the instance first showed its store', async (_, invalidate) => {
    const subject = instanceWith(
      counter(),
      b.Memoize({ store: (self: any) => self.map, tags: ['unseen'] }),
    );
    subject.map = new Map([['k', 'old']]);
    await invalidate(subject);
    expect([subject.m('k'), subject.m('k')]).toEqual([1, 1]);
  });

  test('when the store cannot hold a promise', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    const map = new Map();
    const store = {
      get: (key) => JSON.parse(map.get(key) ?? 'null'),
      set: (key, value) => map.set(key, JSON.stringify(value)),
      delete: (key) => map.delete(key),
    };
    const next = counter();
    const fn = b.memoize(async (_id) => ({ run: next() }), { store });
    const results = [await fn('a'), await fn('a'), await fn('b'), await fn('b')];
    expect([results.map(({ run }) => run), map.size]).toEqual([[1, 1, 2, 2], 0]);
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching('cannot hold a promise.*@PromiseCache')],
    ]);
  });

  test('when a storage extends Map', async () => {
    class ByUser extends Map {
      has = ([id]) => super.has(id);
      get = ([id]) => super.get(id);
      set = ([id], value) => super.set(id, value);
    }
    for (const cache of [b.memoize, b.memoizeAsync] as any[]) {
      const fn = cache(counter(), new ByUser());
      expect([await fn('user 1'), await fn('user 2'), await fn('user 1', 9)]).toEqual([1, 2, 1]);
      expect(() => b.control(fn).invalidate('user 1')).toThrow('needs delete(args)');
    }
  });

  test('when a store extends Map', () => {
    class Prefixed extends Map {
      has = (key) => super.has(`app:${key}`);
      get = (key) => super.get(`app:${key}`);
      set = (key, value) => super.set(`app:${key}`, value);
    }
    const fn = b.memoize(counter(), new Prefixed());
    expect([fn({ id: 1 }), fn({ id: 2 }), fn({ id: 1 })]).toEqual([1, 2, 1]);
  });

  test('or a storage warns of the options that cannot reach it', () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    for (const options of [{}, { tags: ['t'] }, { ttl: 1 }, { max: 1 }, { tags: () => [] }]) {
      b.memoize(counter(), { storage: new Map(), ...options });
    }
    expect(warn).toHaveBeenCalledTimes(3);
  });
});

describe('a write that succeeds though its call fails', () => {
  test.each<[string, () => unknown]>([
    ['a batch', b.Batch],
    ['a debounced run', () => b.Debounce(1)],
    ['a shared run', () => b.SingleFlight({ key: () => 0 })],
  ])('in %s that another caller still waits for', async (_, merge) => {
    const read = b.memoize(counter(), { tags: (id) => [`row ${id}`] });
    const { runs, work } = manual();
    const invalidates = b.Invalidates(([id]) => [`row ${id}`]);
    const subject = instanceWith(work, invalidates, b.Abortable, merge());
    const leaving = new AbortController();
    watch(subject.m([1], leaving.signal));
    watch(subject.m([2]));
    await jest.advanceTimersByTimeAsync(1);
    leaving.abort();
    await flush();
    expect(read(1)).toBe(1);
    runs[0].resolve([true, true]);
    await flush();
    expect(read(1)).toBe(2);
  });

  test('in a batch that fails in part', async () => {
    const read = b.memoize(counter(), { tags: ['rows'] });
    const { runs, work } = manual();
    const subject = instanceWith(work, b.Invalidates(['rows']), b.Batch({ maxSize: 1 }));
    const saved = subject.m([1, 2]).catch(() => read());
    await jest.advanceTimersByTimeAsync(1);
    runs[0].resolve([true]);
    await flush();
    read();
    runs[1].reject(new Error());
    expect(await saved).toBe(2);
  });
});

describe('a write beneath a hook', () => {
  const fail = () => JSON.parse('{');
  const giveUp = () => Promise.reject(new Error('too slow'));

  test.each<[string, () => unknown[]]>([
    ['@AfterAsync fails', () => [b.AfterAsync(fail)]],
    ['@After throws', () => [b.After(fail), b.Before(() => {})]],
    ['@AroundAsync gives up on it', () => [b.AroundAsync((go) => Promise.race([go(), giveUp()]))]],
    ['@Around answers early', () => [b.Around((go) => void go())]],
    ['@Around answers early with a promise', () => [b.Around(async (go) => void go())]],
  ])('invalidates as it succeeds, though %s', async (_, hooks) => {
    const { runs, work } = manual();
    const read = b.memoize(counter(), { tags: ['hooked'] });
    const subject = instanceWith(work, b.Invalidates(['hooked']), ...hooks());
    watch((async () => subject.m())());
    await flush();
    const before = read();
    runs[0].resolve();
    await flush();
    expect(read()).toBe(before + 1);
  });

  test('invalidates if it is synchronous, and @After throws', () => {
    const read = b.memoize(counter(), { tags: ['hooked'] });
    const subject = instanceWith(() => {}, b.Invalidates(['hooked']), b.After(fail));
    read();
    expect(() => subject.m()).toThrow('JSON');
    expect(read()).toBe(2);
  });
});

test("a child's tag reaches what a parent's instance put in the cache that they share", async () => {
  let row = 100;
  class Parent {
    @b.PromiseCache({ scope: 'class' }) async find() {
      return row;
    }
  }
  class Child extends Parent {
    @b.PromiseCache({ tags: ['row'] }) override async find() {
      return super.find();
    }
  }
  const child = new Child();
  await new Parent().find();
  await child.find();
  row = 200;
  await b.invalidateTags('row');
  expect(await child.find()).toBe(200);
});
