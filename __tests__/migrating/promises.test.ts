import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';
import * as b from 'bedeck';
import { classWith, flush, instanceWith, manual, watch } from '../support';
import { typeErrors } from '../support/compile';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const advance = (ms: number) => jest.advanceTimersByTimeAsync(ms);

/** A function whose result is the number of its run. */
function counter() {
  let runs = 0;
  return (..._args: any[]) => ++runs;
}

function asyncCounter() {
  const count = counter();
  return async (..._args: any[]) => count();
}

/** Expects of a wrapped `asyncCounter` that equal arguments share a run, and nothing is kept. */
async function expectSharingByArguments(call: (...args: any[]) => Promise<number>) {
  const together = [call({ id: 1 }), call({ id: 1 }), call({ id: 2 })];
  expect(together[1]).toBe(together[0]);
  expect(await Promise.all(together)).toEqual([1, 1, 2]);
  expect(await call({ id: 1 })).toBe(3);
}

async function expectSharingByCustomKey() {
  const save = b.singleFlight(asyncCounter(), { key: (shelf, book) => [shelf, book.id] });
  const together = [save('a', { id: 1, v: 1 }), save('a', { id: 1, v: 2 }), save('b', { id: 1 })];
  expect(await Promise.all(together)).toEqual([1, 1, 2]);
}

async function expectOneFlight(call: (...args: any[]) => Promise<number>) {
  expect(await Promise.all([call('a'), call('b')])).toEqual([1, 1]);
  expect(await call('a')).toBe(2);
}

async function expectRejectionForgotten(decorator: unknown) {
  const subject = instanceWith(
    jest.fn().mockRejectedValueOnce(new Error('down')).mockResolvedValue('up'),
    decorator,
  );
  await expect(subject.m()).rejects.toThrow('down');
  expect(await subject.m()).toBe('up');
}

class Money {
  cents = 5;
  format() {}
}

describe('sweet-decorators', () => {
  test('@Mixin(A, B)', () => {
    class Printer {
      static port = 631;
      print() {
        return 'page';
      }
    }
    class Scanner {
      scan() {
        return 'image';
      }
    }
    @b.Mixin(Printer, Scanner)
    class Copier {}

    const copier = new Copier() as Printer & Scanner;
    expect([copier.print(), copier.scan(), (Copier as any).port]).toEqual(['page', 'image', 631]);
  });

  test('@Assign, @Assign.key(value), readMeta', () => {
    @b.Assign({ table: 'orders' })
    @b.Assign('version', 2)
    class Orders {
      @b.Assign.role('admin')
      @b.Assign({ role: 'guest', audited: true })
      remove() {}
    }
    class Archive extends Orders {}

    expect(b.readMeta(new Archive())).toEqual({ table: 'orders', version: 2 });
    expect(b.readMeta(new Orders().remove)).toEqual({ role: 'admin', audited: true });
  });

  test('readMeta(method, key)', () => {
    const [open, closed] = [
      instanceWith(() => {}, b.Assign.isPublic(true)),
      instanceWith(() => {}),
    ];
    expect([open, closed].map(({ m }) => b.readMeta(m, 'isPublic'))).toEqual([true, undefined]);
  });

  test('A detached method, whose this is the prototype', () => {
    function self(this: unknown) {
      return this;
    }
    const hook = b.Before(() => {});
    const [plain, bound] = [instanceWith(self, hook), instanceWith(self, b.Bind, hook)];
    expect([plain, bound].map(({ m }) => m())).toEqual([undefined, bound]);
  });

  test('@MapErrors, @MapErrorsAsync', async () => {
    const mappers = [
      (error: unknown) => (error instanceof RangeError ? new Error('too far') : undefined),
      (error: unknown) => (error instanceof TypeError ? new Error('wrong kind') : undefined),
    ];
    const raise = (error: Error) => {
      throw error;
    };
    const now = instanceWith(raise, b.MapErrors(...mappers));
    const later = instanceWith(async (error) => raise(error), b.MapErrorsAsync(...mappers));

    expect(() => now.m(new TypeError())).toThrow('wrong kind');
    expect(() => now.m(new Error('unmapped'))).toThrow('unmapped');
    await expect(later.m(new RangeError())).rejects.toThrow('too far');
  });

  test('DIContainer: provide, inject, injectAsync', async () => {
    const container = new b.DIContainer();
    const PORT = Symbol('port');
    const waiting = watch(container.injectAsync(PORT));
    await flush();
    expect(waiting.state).toBe('pending');

    container.provide(PORT, 80);
    await flush();
    expect([waiting.value, container.inject(PORT)]).toEqual([80, 80]);
  });

  test('@container.Provide(token), @container.Inject(token)', () => {
    const container = new b.DIContainer();
    @container.Provide('clock')
    class Clock {
      hour = 9;
    }
    class Alarm {
      @container.Inject('clock') declare clock: Clock;
      hour: number;
      constructor() {
        this.hour = this.clock.hour + 1;
      }
    }

    expect(new Alarm().clock).toBeInstanceOf(Clock);
    expect(new Alarm().hour).toBe(10);
  });

  test('@Before, @After, @Around', () => {
    const log: unknown[] = [];
    const subject = instanceWith(
      (n) => n * 2,
      b.Before(function (n: number) {
        log.push(['before', this === subject, n]);
      }),
      b.After((result: number, n: number) => log.push(['after', result, n])),
      b.Around((proceed: (n: number) => number, n: number) => proceed(n + 1) + 100),
    );

    expect(subject.m(3)).toBe(108);
    expect(log).toEqual([
      ['before', true, 3],
      ['after', 108, 3],
    ]);
  });

  test('@BeforeAsync, @AfterAsync, @AroundAsync', async () => {
    const { runs, work } = manual();
    const subject = instanceWith(
      async (n) => n * 2,
      b.AroundAsync(async (proceed: any, n: number) => (await proceed(n)) + 100),
      b.AfterAsync(work),
      b.BeforeAsync(work),
    );

    const call = watch(subject.m(3));
    for (const [index, args] of [[3], [6, 3]].entries()) {
      await flush();
      expect([call.state, runs.length, runs[index].args]).toEqual(['pending', index + 1, args]);
      runs[index].resolve();
    }
    await flush();
    expect(call.value).toBe(106);
  });

  test('@Memoize(), @MemoizeAsync()', async () => {
    const now = instanceWith(counter(), b.Memoize());
    const later = instanceWith(asyncCounter(), b.MemoizeAsync());

    expect([now.m('a'), now.m('a'), now.m('b')]).toEqual([1, 1, 2]);
    expect([await later.m('a'), await later.m('a'), await later.m('b')]).toEqual([1, 1, 2]);
  });

  test('@Memoize(storage) with an IMemoStorage', () => {
    const kept = new Map<string, number>();
    const storage: b.IMemoStorage<[string], number> = {
      has: ([word]) => kept.has(word.toLowerCase()),
      get: ([word]) => kept.get(word.toLowerCase()),
      set: jest.fn(([word], result) => kept.set(word.toLowerCase(), result)),
    };
    const subject = instanceWith(counter(), b.Memoize(storage));

    expect([subject.m('Tea'), subject.m('TEA'), subject.m('jam')]).toEqual([1, 1, 2]);
    expect(storage.set).toHaveBeenLastCalledWith(['jam'], 2);
  });

  test('caches are per instance, unless scope is class', () => {
    const Own = classWith(counter(), b.Memoize());
    const Shared = classWith(counter(), b.Memoize({ scope: 'class' }));

    expect([new Own().m(), new Own().m()]).toEqual([1, 2]);
    expect([new Shared().m(), new Shared().m()]).toEqual([1, 1]);
  });

  test('every argument counts, and an instance with methods by identity', () => {
    const subject = instanceWith(counter(), b.Memoize());
    const price = new Money();

    expect([subject.m('a', 1), subject.m('a', 2)]).toEqual([1, 2]);
    expect([subject.m(price), subject.m(price), subject.m(new Money())]).toEqual([3, 3, 4]);
  });

  test('rejections are not kept', async () => {
    await expectRejectionForgotten(b.Memoize());
    await expectRejectionForgotten(b.MemoizeAsync());
  });

  test('inject throws for a missing token', () => {
    const container = new b.DIContainer();

    expect(() => container.inject('absent')).toThrow(b.ResolutionError);
    expect(container.inject('absent', { optional: true })).toBeUndefined();
  });

  test('@Provide builds at first use', () => {
    const container = new b.DIContainer();
    let built = 0;
    @container.Provide('mailer')
    class Mailer {
      serial = ++built;
    }

    expect(built).toBe(0);
    expect(container.inject<Mailer>('mailer').serial).toBe(1);
  });

  test('injected fields want declare', async () => {
    jest.spyOn(console, 'warn').mockImplementation(() => {});
    const container = new b.DIContainer();
    container.provide('port', 80);
    const source = `class Server {
      @container.Inject('port') declare declared: number;
      @container.Inject('port') plain!: number;
    }`;
    const compiled = ts.transpile(source, {
      target: ts.ScriptTarget.ES2022,
      experimentalDecorators: true,
      useDefineForClassFields: true,
    });

    const server = new Function('container', `${compiled}; return new Server();`)(container);
    await flush();
    expect([server.declared, server.plain]).toEqual([80, undefined]);
  });

  test('hook types are checked', () => {
    const folder = mkdtempSync(join(tmpdir(), 'bedeck-'));
    const file = join(folder, 'hooks.ts');
    const lines = [
      `import { Before } from 'bedeck';`,
      'export class Fits { @Before((id: string) => id) find(id: string) {} }',
      'export class Clashes { @Before((id: number) => id) find(id: string) {} }',
    ];
    try {
      writeFileSync(file, lines.join('\n'));
      expect(typeErrors([file])).toEqual([expect.stringContaining('hooks.ts:3 ')]);
    } finally {
      rmSync(folder, { recursive: true });
    }
  }, 60_000);

  test('a promise from a @Before hook throws', () => {
    const body = jest.fn();
    const subject = instanceWith(body, b.Before(asyncCounter()));

    expect(() => subject.m()).toThrow('use @BeforeAsync');
    expect(body).not.toHaveBeenCalled();
  });
});

describe('promise-decorators', () => {
  test('@PromiseOnce', async () => {
    const subject = instanceWith(asyncCounter(), b.PromiseOnce);
    await expectOneFlight((name) => subject.m(name));
  });

  test('@PromiseCache, @PromiseCache()', async () => {
    for (const decorator of [b.PromiseCache, b.PromiseCache()]) {
      const Subject = classWith(asyncCounter(), decorator);
      const one = new Subject();

      expect([await one.m([1]), await one.m([1]), await one.m([2])]).toEqual([1, 1, 2]);
      expect(await new Subject().m([1])).toBe(3);
      expect([await one.m(new Money()), await one.m(new Money())]).toEqual([4, 5]);
      await expectRejectionForgotten(decorator);
    }
  });

  test('@PromiseCache(name)', async () => {
    class Rates {
      @b.PromiseCache('rates')
      static async preload(currency: string) {
        return `static ${currency}`;
      }
      @b.PromiseCache('rates')
      async load(currency: string) {
        return `instance ${currency}`;
      }
    }

    expect(await Rates.preload('EUR')).toBe('static EUR');
    expect(await new Rates().load('JPY')).toBe('static EUR');
  });
});

describe('reuse-promise', () => {
  test('reusePromise(fn)', () => expectSharingByArguments(b.singleFlight(asyncCounter())));

  test('@reusePromise()', async () => {
    const subject = instanceWith(asyncCounter(), b.SingleFlight);
    await expectSharingByArguments((query) => subject.m(query));
  });

  test('memoize: true', async () => {
    const load = b.promiseCache(asyncCounter());
    await load('a');
    await advance(1e9);
    expect([await load('a'), await load('b')]).toEqual([1, 2]);
  });

  test('serializeArguments', expectSharingByCustomKey);

  test('reusePromise.clear(fn)', async () => {
    const load = b.promiseCache(asyncCounter());
    const both = () => Promise.all([load('a'), load('b')]);
    await both();

    await b.control(load).invalidate('a');
    expect(await both()).toEqual([3, 2]);
    await b.control(load).clear();
    expect(await both()).toEqual([4, 5]);
  });

  test('reusePromise.clear()', async () => {
    const loaders = [b.promiseCache(asyncCounter()), b.promiseCache(asyncCounter())];
    const all = () => Promise.all(loaders.map((load) => load()));
    await all();
    expect(await all()).toEqual([1, 1]);

    b.clearCaches();
    expect(await all()).toEqual([2, 2]);
  });
});

describe('p-singleton', () => {
  test('pSingleton(fn)', async () => {
    const load = b.singleFlight(asyncCounter());
    await expectSharingByArguments(load);
    expect(await Promise.all([load(null), load(NaN)])).toEqual([4, 5]);
  });

  test('pSingleton(fn, serializer)', expectSharingByCustomKey);
});

describe('pending-promise-recycler', () => {
  test('recycle(fn)', async () => {
    await expectSharingByArguments(b.singleFlight(asyncCounter()));

    const work = asyncCounter();
    expect(await Promise.all([b.singleFlight(work)(), b.singleFlight(work)()])).toEqual([1, 2]);
  });

  test('keyBuilder as a function', expectSharingByCustomKey);

  test('keyBuilder as a string', () => expectOneFlight(b.promiseOnce(asyncCounter())));
});

describe('async-dedupe', () => {
  test('dedupe(fn)', async () => {
    const load = b.singleFlight(asyncCounter());
    await expectSharingByArguments(load);
    expect(await Promise.all([load('a', 1), load('a', 2)])).toEqual([4, 5]);
  });

  test('dedupe(fn, { key })', expectSharingByCustomKey);

  test('Looking at a pending run', async () => {
    const load = b.singleFlight(asyncCounter());
    expect(b.control(load).peek('a')).toBeUndefined();

    const pending = load('a');
    expect(b.control(load).peek('a')).toBe(pending);
    expect(await pending).toBe(1);
    expect(b.control(load).peek('a')).toBeUndefined();
  });

  test('Waiting for a pending run to end', async () => {
    const { runs, work } = manual();
    const load = b.singleFlight(work);
    expect(await b.control(load).settle('a')).toBeUndefined();
    expect(runs).toHaveLength(0);

    watch(load('a'));
    const outcome = b.control(load).settle('a');
    const reason = new Error('down');
    runs[0].reject(reason);
    expect(await outcome).toEqual({ status: 'rejected', reason });
  });
});

describe('single-promises', () => {
  test('singlePromise(fn)', () => expectOneFlight(b.promiseOnce(asyncCounter())));

  test('cache: ms', async () => {
    const { runs, work } = manual();
    const load = b.promiseOnce(work, { ttl: 100 });
    load();
    await advance(500);
    runs[0].resolve('token');

    await advance(99);
    expect(await load()).toBe('token');
    await advance(1);
    load();
    expect(runs).toHaveLength(2);
  });

  test('handle.update({ cache })', async () => {
    let cacheTime = 100;
    const load = b.promiseOnce(asyncCounter(), { ttl: () => cacheTime });
    await load();

    cacheTime = 1000;
    await advance(100);
    expect(await load()).toBe(2);
    await advance(999);
    expect(await load()).toBe(2);
  });

  test('handle.clear()', async () => {
    const load = b.promiseOnce(asyncCounter(), { ttl: 100 });
    expect([await load(), await load()]).toEqual([1, 1]);

    await b.control(load).clear();
    const pending = load();
    void b.control(load).clear();
    expect(await Promise.all([pending, load()])).toEqual([2, 3]);
  });

  test('keyedSinglePromise(fn, { key, cache })', async () => {
    const load = b.promiseCache(asyncCounter(), { key: (id) => id, ttl: 100 });
    expect([await load(1, 'x'), await load(1, 'y'), await load(2)]).toEqual([1, 1, 2]);

    await advance(100);
    expect(await load(1)).toBe(3);
  });

  test('handle.clear(key)', async () => {
    const load = b.promiseCache(asyncCounter(), { key: (user) => user.id, ttl: 100 });
    const both = () => Promise.all([load({ id: 1 }), load({ id: 2 })]);
    await both();

    await b.control(load).invalidate({ id: 1 });
    expect(await both()).toEqual([3, 2]);
  });
});

describe('promise-debounce-pool', () => {
  test('new PromisePool()', async () => {
    const pool = new b.PromisePool();
    pool.set('slow', (_resolve, reject) => setTimeout(reject, 100, 'down'));
    pool.set('quick', (resolve) => resolve('done'));
    const calls = [watch(pool.get('slow')), watch(pool.get('quick'))];

    await advance(99);
    expect(calls[1].state).toBe('pending');
    await advance(1);
    expect(calls).toEqual([
      { state: 'rejected', value: 'down' },
      { state: 'fulfilled', value: 'done' },
    ]);
  });

  test('pool.set(key, resolver), pool.get(key)', async () => {
    const count = counter();
    const pool = new b.PromisePool();
    pool.set('report', (resolve) => resolve(count()));

    await expectOneFlight(() => pool.get('report'));
    await expect(pool.get('other')).rejects.toThrow('nothing is set');
  });

  test('pool.get(key, ...args) with a curried resolver', async () => {
    const pool = new b.PromisePool();
    pool.set('area', (width: number, height: number) => (resolve) => resolve(width * height));

    expect(await Promise.all([pool.get('area', 2, 3), pool.get('area', 4, 5)])).toEqual([6, 6]);
    expect(await pool.get('area', 4, 5)).toBe(20);
  });

  test('pool.isSet(key)', () => {
    const pool = new b.PromisePool();
    pool.set({ page: 1 }, () => {});
    expect([pool.isSet({ page: 1 }), pool.isSet({ page: 2 })]).toEqual([true, false]);
  });
});

describe('signature-debouncer', () => {
  test('debouncer.run(fn, signature, duration)', async () => {
    const ran: string[] = [];
    b.debouncer.run(() => ran.push('draft'), { doc: 1 }, 100);
    b.debouncer.run(() => ran.push('other'), { doc: 2 }, 100);
    await advance(50);
    b.debouncer.run(() => ran.push('final'), { doc: 1 });

    await advance(999);
    expect(ran).toEqual(['other']);
    await advance(1);
    expect(ran).toEqual(['other', 'final']);
  });

  test('new SignatureDebouncer()', async () => {
    const calls = [
      new b.SignatureDebouncer().run(() => 'own', {}, 10),
      b.debouncer.run(() => 'global', {}, 10),
    ];
    await advance(10);
    expect(await Promise.all(calls)).toEqual(['own', 'global']);
  });

  test('fireNow', async () => {
    const overtaken = jest.fn();
    const calls = [
      b.debouncer.run(overtaken, 'save', 100),
      b.debouncer.run(() => 'saved', 'save', 100, { fireNow: true }),
    ];

    expect(await Promise.all(calls)).toEqual(['saved', 'saved']);
    await advance(100);
    expect(overtaken).not.toHaveBeenCalled();
  });

  test('Cancelling by signature', async () => {
    const save = jest.fn();
    const call = watch(b.debouncer.run(save, { doc: 1 }, 100));
    b.debouncer.cancel({ doc: 1 });

    await advance(100);
    expect(save).not.toHaveBeenCalled();
    expect(call).toEqual({ state: 'rejected', value: expect.any(b.AbortError) });
  });
});

describe('node-async-decorators', () => {
  test('batchfy(fn)', () => expectSharingByArguments(b.singleFlight(asyncCounter())));

  test('cachefy(fn, { ttl })', async () => {
    const load = b.promiseCache(asyncCounter(), { ttl: 100 });
    expect(await Promise.all([load('a'), load('a'), load('b')])).toEqual([1, 1, 2]);

    await advance(99);
    expect(await load('a')).toBe(1);
    await advance(1);
    expect(await load('a')).toBe(3);
  });

  test('ttl: 0, which means for ever', async () => {
    const [always, never] = [
      b.promiseCache(asyncCounter()),
      b.promiseCache(asyncCounter(), { ttl: 0 }),
    ];
    await Promise.all([always(), never()]);
    await advance(1e10);
    expect([await always(), await never()]).toEqual([1, 2]);
  });

  test('parallelify(fn, { concurrency })', async () => {
    const { runs, work } = manual();
    const send = b.concurrency(work, 2, { key: (...args) => args });
    const started = () => runs.map(({ args }) => args.join(''));
    for (const page of [1, 1, 1, 2]) send('a', page);
    expect(started()).toEqual(['a1', 'a1', 'a2']);

    runs[0].resolve();
    await flush();
    expect(started()).toEqual(['a1', 'a1', 'a2', 'a1']);
  });

  test('batchfyObject, cachefyObject, parallelifyObject', async () => {
    const { runs, work } = manual();
    const api = { shared: asyncCounter(), cached: asyncCounter(), queued: work };
    b.applyTo(api, 'shared', b.SingleFlight());
    b.applyTo(api, 'cached', b.PromiseCache({ ttl: 100 }));
    b.applyTo(api, 'queued', b.Concurrency(1, { key: (...args: unknown[]) => args }));

    await expectSharingByArguments((query) => api.shared(query));
    expect([await api.cached(), await api.cached()]).toEqual([1, 1]);
    for (const name of ['a', 'a', 'b']) api.queued(name);
    expect(runs.map(({ args }) => args)).toEqual([['a'], ['b']]);
    expect(runs[0].self).toBe(api);
  });

  test('context, contextKey', expectSharingByCustomKey);

  test('batchWithDefaultOptions, cacheWithDefaultOptions, parallelWithDefaultOptions', async () => {
    const defaults = { ttl: 100, key: (word: string) => word.toLowerCase() };
    const Cached = b.PromiseCache(defaults);
    const [one, two] = [instanceWith(asyncCounter(), Cached), instanceWith(async (w) => w, Cached)];
    const longer = b.promiseCache(asyncCounter(), { ...defaults, ttl: 200 });
    const all = (word: string) => Promise.all([one.m(word), two.m(word), longer(word)]);

    await all('tea');
    expect(await all('TEA')).toEqual([1, 'tea', 1]);
    await advance(100);
    expect(await all('TEA')).toEqual([2, 'TEA', 1]);
  });

  test('storage, onError', async () => {
    const kept = new Map([['a', 50]]);
    const store = {
      get: jest.fn(async (key: string) => kept.get(key)),
      set: async (key: string, value: number) => kept.set(key, value),
      delete: async (key: string) => kept.delete(key),
    };
    const onError = jest.fn();
    const load = b.promiseCache(asyncCounter(), { store, onError });

    expect([await load('a'), await load('b')]).toEqual([50, 1]);
    await flush();
    expect(kept.get('b')).toBe(1);

    store.get.mockRejectedValueOnce(new Error('down'));
    expect(await load('c')).toBe(2);
    expect(onError).toHaveBeenCalledTimes(1);
  });

  test('buildOnce()', async () => {
    const once = b.promiseCache((task: () => Promise<number>, _context: unknown[]) => task(), {
      key: (_task, context) => context,
      max: Infinity,
    });

    expect(await once(async () => 1, ['setup'])).toBe(1);
    expect(await once(async () => 2, ['setup'])).toBe(1);
    expect(await once(async () => 3, ['teardown'])).toBe(3);
  });

  /** Runs three tasks of unequal length, two at once, and gives the time at which each began. */
  async function startTimes(execute: typeof b.executeInBatch) {
    const origin = Date.now();
    const starts: number[] = [];
    const lengths = [30, 10, 5];
    const tasks = lengths.map((ms) => () => {
      starts.push(Date.now() - origin);
      return new Promise((resolve) => setTimeout(resolve, ms, ms));
    });
    const results = execute(tasks, 2);
    await advance(35);
    expect(await results).toEqual(lengths);
    return starts;
  }

  test('executeInParallel(tasks, concurrency)', async () => {
    expect(await startTimes(b.executeInParallel)).toEqual([0, 0, 10]);
  });

  test('executeInBatch(tasks, batchSize)', async () => {
    expect(await startTimes(b.executeInBatch)).toEqual([0, 0, 30]);
  });
});

describe('int0h/promise-decorators', () => {
  test('throttle(fn)', async () => {
    expect(() => (b.throttle as any)(asyncCounter())).toThrow('must be milliseconds');
    const load = b.throttle(asyncCounter(), 0);
    const calls = Promise.all([load(), load()]);
    await advance(0);
    expect(await calls).toEqual([1, 2]);
  });

  test('throttle(fn, pause)', async () => {
    const search = b.throttle(async (term: string) => term, 100, { superseded: 'never' });
    const calls = ['t', 'te', 'tea'].map((term) => watch(search(term)));

    await advance(99);
    expect(calls.map(({ value }) => value)).toEqual(['t', undefined, undefined]);
    await advance(10_000);
    expect(calls.slice(1)).toEqual([{ state: 'pending' }, { state: 'fulfilled', value: 'tea' }]);
  });
});
