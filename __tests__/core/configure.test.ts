import { AsyncLocalStorage } from 'node:async_hooks';
import * as b from 'bedeck';
import { ObservableCache, observableCache } from 'bedeck/rxjs';
import { defer, firstValueFrom, NEVER, of } from 'rxjs';
import { classWith, eventsDuring, finished, flush, instanceWith, manual, watch } from '../support';

const request = new AsyncLocalStorage<any>();
const undos: (() => void)[] = [];
const configure = (options) => undos[undos.push(b.configure(options)) - 1];

beforeEach(() => jest.useFakeTimers());
afterEach(() => {
  jest.useRealTimers();
  for (const undo of undos.splice(0)) undo();
});

const counter = () => {
  let runs = 0;
  return async (..._args) => ++runs;
};

test('configure merges, and each call can be undone in any order', () => {
  const fn = b.memoize(() => ({}));
  const first = configure({ partition: () => 'a' });
  const inA = fn();
  const second = configure({ partition: () => 'b' });
  const inB = fn();
  configure({ onError() {} });
  first();
  first();
  expect([inA === inB, fn() === inB]).toEqual([false, true]);
  second();
  expect([inA, inB]).not.toContain(fn());
  expect(() => b.configure({ partition: 'a' as any })).toThrow('partition must be a function');
  expect(() => b.configure({ tenant() {} } as any)).toThrow('unknown option "tenant"');
});

describe('partition', () => {
  const tenantOf = async () => [request.getStore()];
  const callAs = (subject, tenants: unknown[] = ['a', 'b']) =>
    finished(
      Promise.all(tenants.map((each) => request.run(each, () => subject.m([1])).catch(() => []))),
    ).then((results) => results.flat());
  beforeEach(() => configure({ partition: () => request.getStore() }));

  describe.each<[string, (options?) => unknown]>([
    ['Memoize', b.Memoize],
    ['Memoize with a key', (options) => b.Memoize({ key: () => 1, ...options })],
    ['Memoize with a store', (options) => b.Memoize({ store: new Map(), ...options })],
    ['PromiseCache', b.PromiseCache],
    ['a named PromiseCache', (options) => b.PromiseCache({ name: 'n', ...options })],
    ['PromiseOnce', b.PromiseOnce],
    ['SingleFlight', b.SingleFlight],
    ['Batch', b.Batch],
    ['Debounce', (options) => b.Debounce(5, options)],
    ['Throttle', (options) => b.Throttle(5, { trailing: false, ...options })],
    ['Latest', (options) => b.Latest({ superseded: 'share', ...options })],
  ])('under %s', (_, Decorator) => {
    test('keeps results apart, by the content of the partition', async () => {
      const tenants = ['a', 'b', 1, '1', null, undefined, { id: 1 }];
      const body = jest.fn(tenantOf);
      const subject = instanceWith(body, Decorator());
      expect(await callAs(subject, tenants)).toEqual(tenants);
      const [first, second] = await callAs(subject, [{ id: 2 }, { id: 2 }]);
      expect(first).toBe(second);
    });

    test('can be opted out of', async () => {
      const results = await callAs(instanceWith(tenantOf, Decorator({ partition: false })));
      expect(results[0]).toBe(results[1]);
    });
  });

  test('keeps Observables apart, wherever they are subscribed to', async () => {
    const subject = instanceWith(() => defer(() => of(request.getStore())), ObservableCache);
    const [a, b] = ['a', 'b'].map((each) => request.run(each, () => subject.m()));
    const results = request.run('c', () => Promise.all([firstValueFrom(a), firstValueFrom(b)]));
    expect(await results).toEqual(['a', 'b']);
  });

  test('keeps the functions of a SignatureDebouncer apart', async () => {
    const calls = ['a', 'b'].map((each) => request.run(each, () => b.debouncer.run(tenantOf)));
    request.run('c', () => b.debouncer.cancel());
    expect(await finished(Promise.all(calls))).toEqual([['a'], ['b']]);
  });

  test('leaves @Once, locks, limits and circuits whole', async () => {
    expect(await callAs(instanceWith(tenantOf, b.Once))).toEqual(['a', 'a']);
    for (const whole of [
      b.Mutex({ maxQueue: 0 }),
      b.RateLimit({ limit: 1, per: 9, maxQueue: 0 }),
    ]) {
      expect(await callAs(instanceWith(tenantOf, whole))).toEqual(['a']);
    }
    const subject = instanceWith(
      () => Promise.reject(new Error()),
      b.CircuitBreaker({ failures: 1 }),
    );
    await callAs(subject, ['a']);
    await expect(request.run('b', () => subject.m())).rejects.toThrow(b.CircuitOpenError);
  });

  test('invalidate() outside any reaches the runs of all, and what another process stored', async () => {
    const { runs, work } = manual();
    const flights = b.singleFlight(work);
    request.run('a', flights, 1);
    b.control(flights).invalidate(1);
    request.run('a', flights, 1);
    expect(runs).toHaveLength(2);

    const theirs = new Map();
    await request.run('a', b.promiseCache(counter(), { store: theirs }), 1);
    const store = new Map(theirs);
    await b.control(b.promiseCache(counter(), { store })).invalidate(1);
    expect([theirs.size, store.size]).toEqual([1, 0]);
  });

  test('is refused by a storage, unless that opts out', () => {
    const storage = () => ({ has: () => false, get() {}, set() {} });
    const fn = b.memoize(() => 1, storage());
    expect(fn()).toBe(1);
    expect(() => request.run('a', fn)).toThrow('an IMemoStorage cannot be partitioned');
    const shared = b.memoize(() => 1, { storage: storage(), partition: false });
    expect(request.run('a', shared)).toBe(1);
  });

  test('fails the call if it cannot say at once', async () => {
    const body = jest.fn();
    configure({ partition: async () => 'a' });
    await expect(b.promiseCache(body)()).rejects.toThrow('partition returned a promise');
    configure({ partition: () => JSON.parse('{') });
    expect(b.memoize(body)).toThrow('JSON');
    expect(body).not.toHaveBeenCalled();
  });
});

describe('bypass', () => {
  const inTransaction = <R>(work: () => R) => request.run('open', work);
  let tasks: (() => Promise<void>)[];
  beforeEach(() => {
    tasks = [];
    configure({ bypass: () => request.getStore(), afterCommit: (task) => tasks.push(task) });
  });
  const commit = () => Promise.all(tasks.splice(0).map((task) => task()));

  describe.each<[string, (options?) => unknown]>([
    ['Memoize', b.Memoize],
    ['Memoize with a store', (options) => b.Memoize({ store: new Map(), ...options })],
    ['PromiseCache', b.PromiseCache],
    ['SingleFlight', b.SingleFlight],
    ['Batch', b.Batch],
  ])('under %s', (_, Decorator) => {
    const seen = async () => [request.getStore() ?? 'committed'];

    test('a call shares nothing, in either direction', async () => {
      const body = jest.fn(seen);
      const subject = instanceWith(body, Decorator());
      const call = () => subject.m([1]);
      for (let round = 0; round < 2; round++) {
        const calls = [inTransaction(call), call(), inTransaction(call)];
        expect((await Promise.all(calls)).flat()).toEqual(['open', 'committed', 'open']);
      }
      expect(body.mock.calls.length).toBeGreaterThanOrEqual(5);
    });

    test('a call can still be cancelled', async () => {
      const subject = instanceWith(manual().work, Decorator());
      const call = inTransaction(() => subject.m([1]));
      b.control(subject, 'm').cancel();
      await expect(call).rejects.toThrow(b.AbortError);
    });

    test("a decorator's own replaces the program's", async () => {
      const body = jest.fn(seen);
      const subject = instanceWith(body, Decorator({ bypass: ([id]) => id === 2 }));
      await inTransaction(() => Promise.all([1, 1, 2, 2].map((id) => subject.m([id]))));
      expect(body.mock.calls.flat(2).sort()).toEqual([1, 2, 2]);
    });
  });

  test('an Observable is subscribed to by itself, and can be cancelled', async () => {
    const fn = observableCache(() => of(request.getStore() ?? 'committed'));
    const results = [inTransaction(fn), fn(), inTransaction(fn)].map((each) =>
      firstValueFrom(each),
    );
    expect(await Promise.all(results)).toEqual(['open', 'committed', 'open']);
    const endless = observableCache(() => NEVER);
    const subscription = inTransaction(endless).subscribe();
    b.control(endless).cancel();
    expect(subscription.closed).toBe(true);
  });

  test('@Memoize still keeps what is no promise, and @PromiseOnce and @Once still share', async () => {
    const body = jest.fn((n: number) => (n < 2 ? n : fib(n - 1) + fib(n - 2)));
    const fib = b.memoize(body);
    expect([inTransaction(() => fib(20)), body.mock.calls.length]).toEqual([6765, 21]);
    for (const fn of [b.promiseOnce(counter()), b.once(counter())]) {
      expect(await inTransaction(() => Promise.all([fn(), fn()]))).toEqual([1, 1]);
    }
    const queries = b.memoize(() => ({ then() {} }));
    expect(inTransaction(queries)).not.toBe(queries());
  });

  test.each<[string, (subject) => unknown]>([
    ['invalidate', (subject) => b.control(subject, 'm').invalidate(1)],
    ['clear', (subject) => b.control(subject, 'm').clear()],
    ['clear for all', (subject) => b.control(subject.m).clear()],
    ['set', (subject) => b.control(subject, 'm').set([1], 'uncommitted')],
    ['invalidateTags', () => b.invalidateTags('row')],
    ['@Invalidates', () => b.invalidates(async () => {}, ['row'])()],
    ['clearCaches', b.clearCaches],
  ])('%s takes effect at once, and again after the commit', async (_, invalidate) => {
    const subject = instanceWith(counter(), b.PromiseCache({ tags: ['row'] }));
    await subject.m(1);
    await inTransaction(() => invalidate(subject));
    expect([await subject.m(1), await subject.m(1), tasks.length]).toEqual([2, 2, 1]);
    await inTransaction(commit);
    expect([await subject.m(1), tasks]).toEqual([3, []]);
    await invalidate(subject);
    expect(tasks).toEqual([]);
  });

  test('refresh() runs, but keeps nothing, and peek() sees nothing', async () => {
    const fn = b.promiseCache(counter());
    await fn();
    expect(inTransaction(b.control(fn).peek)).toBeUndefined();
    expect([await inTransaction(b.control(fn).refresh), await fn()]).toEqual([2, 3]);
    await commit();
    expect(await fn()).toBe(4);
  });

  test('the repeat is for the partition and the key that were meant', async () => {
    let tenant = 'a';
    configure({ partition: () => tenant });
    const fn = b.promiseCache(counter());
    const query = { id: 1 };
    inTransaction(() => b.control(fn).invalidate(query));
    await Promise.all([fn({ id: 1 }), fn({ id: 2 }), (tenant = 'b'), fn({ id: 1 })]);
    const [task] = tasks;
    await task();
    expect([await fn({ id: 1 }), (tenant = 'a'), await fn({ id: 2 })]).toEqual([3, 'a', 2]);
    expect(await fn({ id: 1 })).toBe(4);
    query.id = 3;
    await task();
    expect(await fn({ id: 1 })).toBe(5);
  });

  test('an afterCommit that fails does not fail the write', async () => {
    configure({ afterCommit: () => JSON.parse('{') });
    const save = b.invalidates(async () => 'saved', ['unused']);
    const events = await eventsDuring(async () => expect(await inTransaction(save)).toBe('saved'));
    expect(events).toMatchObject([{ type: 'error', decorator: 'Invalidates' }]);
  });
});

describe('a failure with no caller', () => {
  let warn: jest.SpyInstance;
  beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation()));

  async function failRefreshes(errors: unknown[], options = {}) {
    const body = jest.fn(async (_id) => 'secret result');
    const Subject = classWith(body, b.PromiseCache({ ttl: 1, stale: 100, ...options }));
    for (const error of errors) {
      const subject = new Subject();
      await subject.m('secret argument');
      jest.advanceTimersByTime(1);
      body.mockRejectedValueOnce(error);
      await subject.m('secret argument').then(flush);
    }
  }
  const error = new Error('no row for the secret argument');

  test("goes to the decorator's onError, or else to the program's", async () => {
    const [own, program] = [jest.fn(), jest.fn()];
    configure({ onError: program });
    await failRefreshes([error], { onError: own });
    await failRefreshes([error]);
    const event = {
      type: 'error',
      decorator: 'PromiseCache',
      className: 'Subject',
      member: 'm',
      error,
    };
    expect([own.mock.calls, program.mock.calls]).toEqual([[[error]], [[error, event]]]);
    expect(warn).not.toHaveBeenCalled();
  });

  test.each([[undefined], [{ detailed: true }]])('is left to a listener (%j)', async (options) => {
    const listener = jest.fn();
    undos.push(b.onEvent(listener, options));
    await failRefreshes([error]);
    expect(listener.mock.calls.filter(([{ type }]) => type === 'error')).toHaveLength(1);
    expect(warn).not.toHaveBeenCalled();
  });

  test('otherwise warns once for each member and cause, and quotes nothing', async () => {
    await failRefreshes([error, new Error('other'), new TypeError(), 'secret text']);
    const advice = 'to get such errors, call configure({ onError }).';
    expect(warn.mock.calls.flat()).toEqual(
      ['Error', 'TypeError', 'a string'].map(
        (kind) => `@PromiseCache on Subject.m: a refresh failed (${kind}); ${advice}`,
      ),
    );
  });

  test.each([() => JSON.parse('{'), async () => JSON.parse('{')])(
    'warns if onError itself fails',
    async (onError) => {
      await failRefreshes([error, error], { onError });
      expect(warn.mock.calls).toEqual([
        [expect.stringMatching('onError failed \\(SyntaxError\\)')],
      ]);
    },
  );

  test('is not invented when callers give up on a shared run, and is reported once', async () => {
    const { runs, work } = manual();
    const subject = instanceWith(work, b.Timeout(10), b.PromiseCache);
    const errorsDuring = async (scenario) =>
      (await eventsDuring(scenario)).filter(({ type }) => type === 'error');
    const giveUp = async () => {
      for (let caller = 0; caller < 100; caller++) watch(subject.m());
      await jest.advanceTimersByTimeAsync(10);
    };
    expect(await errorsDuring(giveUp)).toEqual([]);
    expect(await errorsDuring(() => runs[0].reject(error))).toMatchObject([{ error }]);
  });
});
