import * as b from 'bedeck';
import { memoryStore } from 'bedeck/redis';
import { classWith, deferred, eventsDuring, flush, instanceWith, manual, watch } from '../support';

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

function inPartition<T>(partition: unknown, work: () => T): T {
  const undo = b.configure({ partition: () => partition });
  try {
    return work();
  } finally {
    undo();
  }
}

/** A store with no `size`, as a database would be, whose methods can be replaced. */
function database(changes = {}) {
  const rows = new Map();
  const store: any = {
    get: jest.fn((key) => rows.get(key)),
    set: jest.fn((key, value) => void rows.set(key, value)),
    delete: jest.fn((key) => void rows.delete(key)),
    ...changes,
  };
  return { rows, store };
}

function storageOf(changes = {}): any {
  const rows = new Map();
  return {
    has: (args) => rows.has(String(args)),
    get: (args) => rows.get(String(args)),
    set: (args, value) => rows.set(String(args), value),
    ...changes,
  };
}

const fails = () => {
  throw new Error('down');
};

describe('options that cannot work', () => {
  const without = (object, name) => ({ ...object, [name]: undefined });
  const remote = () => ({ store: memoryStore(), namespace: 'n', ttl: 1 });

  test.each<[RegExp, () => object]>([
    ...['get', 'set', 'delete'].map((name): any => [
      /store must be Map-like \(get, set and delete\)/,
      () => ({ store: without(database().store, name) }),
    ]),
    ...['has', 'get', 'set'].map((name): any => [
      /storage must be an IMemoStorage \(has, get and set\)/,
      () => ({ storage: without(storageOf(), name) }),
    ]),
    [
      /instances would share its store; pass a function/,
      () => ({ store: new Map(), scope: 'instance' }),
    ],
    [/without a ttl nothing goes stale/, () => ({ staleIfError: 1 })],
    [/with Redis it needs a finite ttl/, () => ({ ...remote(), ttl: undefined })],
    [/did you mean local: \{ max \}/, () => ({ ...remote(), max: 1 })],
    [/local must be an object/, () => ({ ...remote(), local: true })],
    [/version must be a number, or up to 200/, () => ({ ...remote(), version: 'v'.repeat(201) })],
    [/version must be/, () => ({ ...remote(), version: NaN })],
    [/max must be/, () => ({ ...remote(), local: { max: 0 } })],
    [/namespace/, () => ({ ...remote(), namespace: undefined })],
    ...['lease', 'version', 'maxWait'].map((name): any => [
      /needs a namespace/,
      () => ({ [name]: 1, ttl: 1 }),
    ]),
    [/needs a namespace/, () => ({ local: {}, ttl: 1 })],
    [
      /a name is for methods of a class, and takes no other option than/,
      () => ({ name: 'n', ttl: 1 }),
    ],
  ])('are refused when the class is defined: %s', (message, options) => {
    expect(() => classWith(async () => 1, b.PromiseCache(options()))).toThrow(message);
  });

  test('do not include those at the limits', () => {
    const version = 'v'.repeat(200);
    const named = { name: 'n', partition: false, clone: true, bypass: () => false };
    for (const options of [{ ...remote(), version }, named])
      expect(() => classWith(async () => 1, b.PromiseCache(options))).not.toThrow();
  });

  test('fail the call, where they come from a function', () => {
    const store: any = () => ({});
    expect(() => instanceWith(() => 1, b.Memoize({ store })).m()).toThrow(
      /the result of store must be Map-like, or with a namespace a redisStore/,
    );
    expect(b.memoize(() => 1, { tags: () => [1] as any })).toThrow(
      /the result of tags must be an array of strings/,
    );
    expect(() => b.invalidateTags(1 as any)).toThrow(/^invalidateTags: a tag must be a string/);
  });
});

describe('an IMemoStorage', () => {
  test('names what it lacks', () => {
    const fn = b.memoize(counter(), { storage: storageOf() });
    expect(() => b.control(fn).invalidate(1)).toThrow('needs delete(args) to invalidate');
    expect(() => b.control(fn).clear()).toThrow('needs clear() to be cleared');
    expect(() => inPartition('a', fn)).toThrow(
      /cannot be partitioned; pass a Map-like `store`, or `{ storage, partition: false }`/,
    );
  });

  test('is invalidated by key, also where there are partitions', async () => {
    const storage = storageOf({ delete: jest.fn(), clear: jest.fn() });
    const fn = b.memoize(counter(), { storage });
    await inPartition(undefined, () => b.control(fn).invalidate(1, 2));
    expect([storage.delete.mock.calls, storage.clear.mock.calls]).toEqual([[[[1, 2]]], []]);
  });

  test.each([{ ttl: 1 }, { max: 1 }, { tags: () => ['t'] }])('is warned of with %j', (options) => {
    b.memoize(counter(), { store: new Map(), ...options });
    b.memoize(counter(), { storage: storageOf(), tags: ['fixed'] });
    expect(warn).not.toHaveBeenCalled();
    b.memoize(counter(), { storage: storageOf(), ...options });
    expect(warn).toHaveBeenCalledWith(expect.stringMatching('do not reach an IMemoStorage; pass'));
  });
});

test.each<[string, (key) => string]>([
  ['a template', (key) => `${key}`],
  ['toString', (key) => key.toString()],
  ['JSON', JSON.stringify],
])('a Map that makes text of its key by %s is a store', (_, asText) => {
  class TextMap extends Map {
    has = undefined;
    get(key) {
      return super.get(asText(key));
    }
    set(key, value) {
      return super.set(asText(key), value);
    }
  }
  class Checked extends TextMap {}
  Object.assign(Checked.prototype, {
    has(key) {
      return Map.prototype.has.call(this, asText(key));
    },
  });
  const store = new Checked();
  delete store.has;
  const fn = b.memoize(counter(), store);
  expect([fn({ a: 1 }), fn({ a: 2 }), fn({ a: 1 })]).toEqual([1, 2, 1]);
});

test.each([
  [true, []],
  [false, ['b']],
])('outside any partition, invalidate with partition: %s leaves %j', async (partition, left) => {
  const store = new Map();
  const fn = b.memoize(counter(), { store, partition });
  ['a', 'b'].forEach((key) => inPartition('tenant', () => fn(key)));
  await inPartition(undefined, () => b.control(fn).invalidate('a'));
  expect([...store.keys()]).toEqual(left);
});

describe('the keys of a store', () => {
  test('never take a string for a spelled key, nor a number for text', () => {
    const { rows, store } = database();
    const fn = b.memoize(counter(), { store });
    expect([fn(1), fn('1'), fn('bedeck:1'), fn('1', 1), fn(1)]).toEqual([1, 2, 3, 4, 1]);
    expect([...rows.keys()]).toEqual(['bedeck:1', '1', 'bedeck:"bedeck:1"', 'bedeck:"1",1']);
  });

  test('are deleted one by one if it has no clear', async () => {
    const { rows, store } = database();
    const fn = b.memoize(counter(), { store });
    rows.set('theirs', 0);
    ['a', 'b'].forEach((key) => fn(key));
    await b.control(fn).clear();
    expect([...rows.keys()]).toEqual(['theirs']);
  });
});

describe('a store that fails', () => {
  test('rejects an invalidation with its cause, and is read again after a write', async () => {
    const { store } = database({ delete: fails });
    const fn = b.memoize(counter(), { store });
    ['a', 'b'].forEach((key) => fn(key));
    const events = await eventsDuring(() =>
      expect(b.control(fn).invalidate('a')).rejects.toMatchObject({
        name: 'StoreError',
        message: expect.stringMatching('its store failed'),
        cause: { message: 'down' },
      }),
    );
    expect(events.map(({ type }) => type)).toContain('store-error');
    expect([fn('b'), fn('a'), fn('a')]).toEqual([2, 3, 3]);
  });

  test('to clear is not read until it has been cleared', async () => {
    const { rows, store } = database({ clear: fails });
    const fn = b.memoize(counter(), { store });
    fn('a');
    await expect(b.control(fn).clear()).rejects.toThrow(b.StoreError);
    expect([fn('a'), fn('a')]).toEqual([2, 3]);
    store.clear = () => rows.clear();
    expect([fn('a'), fn('a')]).toEqual([4, 4]);
  });

  test('does not fail an @Invalidates, which says so', async () => {
    const fn = b.memoize(counter(), {
      store: database({ delete: fails }).store,
      tags: () => ['t'],
    });
    fn('a');
    await b.invalidates(async () => {}, ['t'])();
    expect(warn.mock.calls.flat().join()).toMatch('a store failed to invalidate');
  });
});

describe('an async store', () => {
  test('is not read until the last of several clears has ended', async () => {
    const clears = [deferred(), deferred()];
    const pending = [...clears];
    const { rows, store } = database({ clear: () => pending.shift().promise });
    const fn = b.promiseCache(counter(), { store });
    rows.set('a', 'old');
    [1, 2].forEach(() => b.control(fn).clear());
    clears[0].resolve(undefined);
    await flush();
    expect(await fn('a')).toBe(1);
    clears[1].resolve(undefined);
    await flush();
    rows.set('b', 'new');
    expect(await fn('b')).toBe('new');
  });

  test('serves a stale result beside a refresh, and starts no other', async () => {
    const { runs, work } = manual();
    const fn = b.promiseCache(work, { store: new Map(), ttl: 10, stale: 100 });
    await b.control(fn).set(['a'], 'old');
    jest.advanceTimersByTime(10);
    watch(b.control(fn).refresh('a'));
    expect([await fn('a'), await fn('a'), runs.length]).toEqual(['old', 'old', 1]);
  });

  test.each([null, undefined])('gives a stored %s only if it has has', async (value) => {
    const runs = async (changes) => {
      const { rows, store } = database();
      const work = jest.fn(async () => value);
      const fn = b.promiseCache(work, { store: { ...store, ...changes(rows) } });
      await fn();
      await fn();
      return work.mock.calls.length;
    };
    expect(await runs(() => ({}))).toBe(2);
    expect(await runs((rows) => ({ has: async (key) => rows.has(key) }))).toBe(1);
  });
});

describe('a store of the instance', () => {
  test.each<[string, (Class) => unknown]>([
    ['a fixed tag', () => b.invalidateTags('settings')],
    ['clear()', (Class) => b.control(Class.prototype.m).clear()],
  ])('is cleared at its first use if %s came before', async (_, invalidate) => {
    const store = (self) => self.store;
    const Class = classWith(counter(), b.Memoize({ store, tags: ['settings'] }));
    const first = () => Object.assign(new Class(), { store: new Map([['a', 'old']]) }).m('a');
    expect(first()).toBe('old');
    await invalidate(Class);
    expect(first()).toBe(1);
  });

  test('that is remote is cleared by namespace, without an instance', async () => {
    const store = memoryStore();
    const [one, other] = ['one', 'other'].map((namespace) =>
      instanceWith(counter(), b.PromiseCache({ store: () => store, namespace, ttl: 1_000 })),
    );
    await Promise.all([one.m(), other.m()]);
    await b.control(one.m).clear();
    expect([await one.m(), await other.m()]).toEqual([2, 1]);
    await store.close();
  });
});

test('a storage that cannot be cleared keeps no other cache from being invalidated', async () => {
  const refusing = b.memoize(counter(), { storage: storageOf(), tags: ['first'] });
  const others = ['first', 'second'].map((tag) => b.memoize(counter(), { tags: [tag] }));
  const read = () => [refusing, ...others].map((fn) => fn());
  read();
  expect(() => b.invalidateTags('first', 'second')).toThrow('needs clear()');
  expect(read()).toEqual([1, 2, 2]);
  const onError = jest.fn();
  expect(await b.invalidates(async () => 'saved', ['first'], { onError })()).toBe('saved');
  expect([read(), onError.mock.calls]).toEqual([[1, 3, 2], [[expect.any(TypeError)]]]);
});

test('outside any partition, a store with no clear loses the key itself, and is warned of', async () => {
  const { rows, store } = database();
  rows.set('a', 'old');
  await inPartition(undefined, () => b.control(b.memoize(counter(), { store })).invalidate('a'));
  expect(rows.size).toBe(0);
  expect(warn.mock.calls).toEqual([[expect.stringMatching('give its store a clear')]]);
});

test.each<[string, () => object]>([
  ['an async store', () => ({ store: database({ has: async () => false }).store })],
  ['a remote store', () => ({ store: memoryStore(), namespace: 'pages', ttl: 1_000 })],
])(
  '%s is not given the result of an argument that changed while it was asked',
  async (_, options) => {
    const fn = b.promiseCache(async ({ page }) => page, options());
    const query = { page: 1 };
    const first = fn(query);
    query.page = 2;
    expect(await first).toBe(2);
    expect(warn.mock.calls).toEqual([[expect.stringMatching('an argument changed before')]]);
    expect(await fn({ page: 1 })).toBe(1);
  },
);

describe('a promise that comes back from JSON is no result', () => {
  const jsonStore = (written?: Promise<void>) => {
    const texts = new Map<string, string>();
    return {
      get: (key) => JSON.parse(texts.get(String(key)) ?? 'null'),
      has: (key) => texts.has(String(key)),
      set: (key, value) => (texts.set(String(key), JSON.stringify(value)), written),
      delete: (key) => texts.delete(String(key)),
    };
  };

  test.each<[string, () => object]>([
    ['a storage', () => ({ storage: jsonStore() })],
    ['a store that writes later', () => ({ store: jsonStore(Promise.resolve()) })],
  ])('in %s', async (_, options) => {
    const fn = b.memoize(async (id: string) => ({ id }), options());
    await fn('a');
    await flush();
    expect(await fn('a')).toEqual({ id: 'a' });
    expect(warn.mock.calls).toEqual([[expect.stringMatching('cannot hold a promise')]]);
  });
});

test('a store that is new for every instance is warned of, once it keeps being cleared', async () => {
  const Subject = classWith(counter(), b.Memoize({ tags: ['adapter'], store: () => new Map() }));
  await b.invalidateTags('adapter');
  for (let request = 0; request < 200; request++) new Subject().m();
  expect(warn.mock.calls).toEqual([[expect.stringMatching('return the same object')]]);
});
