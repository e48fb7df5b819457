import * as b from 'bedeck';
import { classWith, eventsDuring, finished, flush, instanceWith, manual, watch } from '../support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe.each<[string, (subject) => void]>([
  ['cancel()', (subject) => b.control(subject, 'm').cancel()],
  ['dispose', b.dispose],
])('%s', (_, giveUp) => {
  test('does not reach a call that an abort listener makes', async () => {
    const { runs, work } = manual();
    let again;
    const body = (id) => {
      if (id === 1)
        b.currentSignal().addEventListener('abort', () => (again ??= watch(subject.m(2))));
      return work(id);
    };
    const subject = instanceWith(body, b.Retry, b.SingleFlight, b.Timeout(99));
    [1, 2].forEach((id) => subject.m(id));
    giveUp(subject);
    runs[2].resolve('again');
    await flush();
    expect(again.value).toBe('again');
  });

  test('reaches a call whose caller above has been answered', () => {
    const early = b.AroundAsync((proceed: any) => void proceed());
    const subject = instanceWith(() => {}, early, b.Delay(10));
    return subject.m().then(() => (giveUp(subject), expect(jest.getTimerCount()).toBe(0)));
  });
});

describe('a lock', () => {
  test.each<[string, (hook: unknown) => unknown[]]>([
    ['another layer', (hook) => [b.Mutex, hook, b.Retry]],
    ['the method', (hook) => [b.Timeout(99), b.Mutex, hook]],
  ])('is freed once, though a hook proceeds to %s after it has answered', async (_, stack) => {
    const { runs, work } = manual();
    let late: () => unknown;
    const hook = b.Around((proceed: any, id) =>
      id ? proceed(id) : void (late = () => proceed(0)),
    );
    const subject = instanceWith(work, ...stack(hook));
    await subject.m(0);
    [1, 2].forEach((id) => subject.m(id));
    late();
    runs[1].resolve();
    await flush();
    expect(runs.map(({ args }) => args[0])).toEqual([1, 0]);
    expect(b.control(subject, 'm').stats()).toMatchObject({ running: 1, queued: 1 });
  });

  test.each<[string, () => unknown]>([
    ['Batch', () => b.Batch({ maxSize: 1 })],
    ['Hedge', () => b.Hedge(0)],
  ])("is freed when one of the runs of @%s is superseded with 'never'", async (_, Decorator) => {
    const { runs, work } = manual();
    const subject = instanceWith(work, b.Mutex, Decorator(), b.Latest({ superseded: 'never' }));
    watch(subject.m([1, 2]));
    await flush().then(() => jest.advanceTimersByTimeAsync(0));
    runs[0].resolve([1]);
    runs[1]?.reject(new b.AbortError());
    await flush();
    expect(b.control(subject, 'm').stats()).toMatchObject({ running: 0, pending: 0 });
  });

  describe.each([[{}], [{ scope: 'class' as const }]])('with a name and %j', (options) => {
    const { runs, work } = manual();
    const locked = () => classWith(work, b.Mutex({ name: 'lock', ...options }));
    beforeEach(() => void runs.splice(0));

    test('is shared with the methods that are mixed in', () => {
      class Other {
        @b.Mutex({ name: 'lock', ...options }) other() {
          return work();
        }
      }
      @b.Mixin(locked(), Other)
      class Host {
        @b.Mutex({ name: 'lock', ...options }) own() {
          return work();
        }
      }
      @b.Mixin(locked(), Other)
      class Bare {}
      const [host, bare]: any[] = [new (class extends Host {})(), new Bare()];
      [host.m(), host.own(), host.other(), bare.m(), bare.other()].map(watch);
      expect(runs).toHaveLength(2);
    });
  });

  test('with a name warns where a mixed-in method cannot share it', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    @b.Mixin(classWith(async () => 'ran', b.Concurrency(2, { name: 'lock' })))
    class Host {
      @b.Mutex({ name: 'lock' }) async own() {}
    }
    expect(await (new Host() as any).m()).toBe('ran');
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching('same limit.* as @Mutex on Host.own')],
    ]);
  });
});

test.each<[unknown[], string | undefined]>([
  [[b.Mutex, b.Retry, b.Timeout(1)], 'an attempt that timed out runs on beside the next'],
  [[b.Concurrency(2), b.Hedge(1)], 'several runs hold one slot'],
  [[b.Timeout(1), b.PromiseCache], 'steady calls keep one hung run alive'],
  [[b.Timeout(1), b.SingleFlight], 'steady calls keep one hung run alive'],
  [[b.SingleFlight, b.Abortable], "one caller's signal aborts the run for all"],
  [[b.Mutex, b.Batch({ maxSize: 2 })], 'several runs hold one slot'],
  [[b.Mutex, b.PromiseCache({ ttl: 1, stale: 1 })], 'a refresh runs without a slot'],
  [[b.Mutex, b.Batch, b.PromiseCache], undefined],
  [[b.Mutex, b.Retry], undefined],
  [[b.Retry, b.Mutex, b.Timeout(1)], undefined],
  [[b.Timeout(1), b.PromiseCache, b.Timeout(1)], undefined],
  [[b.Invalidates(['t']), b.Timeout(1)], undefined],
])('explain warns of a hazardous stack, and of no other: %#', (decorators, effect) => {
  const text = b.explain(classWith(async () => {}, ...decorators));
  expect(text.match(/Warning.*/g)).toEqual(effect ? [expect.stringContaining(effect)] : null);
});

test.each([b.Retry, b.Mutex, b.Timeout(5), b.Debounce(0), b.Invalidates(['t'])])(
  'a generator under a decorator that awaits is warned of: %#',
  async (decorator) => {
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    const bodies = [function* () {}, async function* () {}, () => [1].values()];
    for (const body of bodies) instanceWith(body, decorator).m();
    await jest.runAllTimersAsync();
    const warning = [expect.stringMatching("Subject.m: a generator's body runs later")];
    expect(warn.mock.calls).toEqual([warning, warning]);
  },
);

test('a detailed listener hears how long runs and waits took, and when retries ran out', async () => {
  const failing = () => new Promise((_, reject) => setTimeout(reject, 30, 'down'));
  const subject = instanceWith(failing, b.Retry({ attempts: 1 }), b.Mutex, b.Delay(5));
  const events = [];
  const stop = b.onEvent((event) => events.push(event), { detailed: true });
  const plain = await eventsDuring(async () => {
    [subject.m(), subject.m()].map(watch);
    b.memoize(() => jest.advanceTimersByTime(2))();
    await jest.runAllTimersAsync();
  });
  stop();
  subject.m().catch(() => {});
  const of = (type, decorator) =>
    events.filter((e) => e.type === type && e.decorator === decorator);
  const durations = (type, decorator) => of(type, decorator).map(({ duration }) => duration);
  expect([durations('waited', 'Mutex'), durations('waited', 'Delay')]).toEqual([
    [0, 35],
    [5, 5],
  ]);
  expect([durations('ran', 'Delay'), durations('ran', 'Memoize')]).toEqual([[30, 30], [2]]);
  expect(of('ran', 'Mutex')[0]).toMatchObject({ member: 'm', duration: 35, error: 'down' });
  expect(of('exhausted', 'Retry')).toMatchObject(Array(2).fill({ attempt: 1, error: 'down' }));
  expect(plain.map(({ type }) => type)).toEqual(['queue', 'miss', 'run', 'run']);
});

test('an instance with many decorated members keeps a state for each', () => {
  const object = {};
  const names = [...'abcdefghijklmnopqrst'];
  for (const name of names)
    b.applyTo(Object.assign(object, { [name]: () => [name] }), name, b.Once);
  const first = names.map((name) => object[name]());
  names.forEach((name, at) => expect(object[name]()).toBe(first[at]));
  expect(first.flat()).toEqual(names);
});

describe('errors keep their shape', () => {
  const deny = () => JSON.parse('{');

  test('a fallback for a guard that throws above an async method is a promise', async () => {
    class Api {
      @b.Fallback(() => null) @b.Before(deny) async declared() {}
      @b.Fallback(() => null) @b.Before(deny) @b.Retry() beneath() {
        return Promise.resolve();
      }
      @b.Fallback(() => null, { when: () => false }) @b.Before(deny) async declined() {}
      @b.Fallback(() => null) learnt(fails) {
        return fails ? deny() : Promise.resolve();
      }
      @b.Fallback(() => null) @b.Before(deny) sync() {}
    }
    const api = new Api();
    await api.learnt(false);
    for (const call of [api.declared(), api.beneath(), api.learnt(true)]) {
      await expect(call).resolves.toBeNull();
    }
    await expect(api.declined()).rejects.toThrow('JSON');
    expect(api.sync()).toBeNull();
  });

  test.each([
    'function () { return __awaiter(this, void 0, void 0, function* () {}); }',
    'function () { return (0, tslib_1.__awaiter)(this, void 0, void 0, function* () {}); }',
    'function (id) { return __async(this, null, function* () {}); }',
    'function () { return _asyncToGenerator(function* () {})(); }',
    'function () { return _async_to_generator(function* () {})(); }',
  ])('so it is for %s', async (source) => {
    const compiled = new Function(`return ${source}`)();
    await expect(b.fallback(b.before(compiled, deny), () => null)()).resolves.toBeNull();
  });

  test.each([b.mapErrors, b.mapErrorsAsync])(
    'unwrapping makes no cycle of causes: %#',
    async (map: any) => {
      const inner = new Error('inner');
      const wrapped = new Error('outer', { cause: new Error('middle', { cause: inner }) });
      for (const outer of [wrapped, new AggregateError([inner])]) {
        await expect(
          map(
            () => Promise.reject(outer),
            () => inner,
          )(),
        ).rejects.toBe(inner);
        expect(inner.cause).toBeUndefined();
      }
    },
  );
});

test.each(['resolve', 'reject'])(
  'a lock outlasts a hook that gives up, until a run can %s',
  async (end) => {
    const { runs, work } = manual();
    const subject = instanceWith(
      work,
      b.Mutex,
      b.AroundAsync((go) => Promise.race([go(), 'early'])),
    );
    const calls = [subject.m(), subject.m()].map(watch);
    await flush();
    expect([runs.length, calls[0].value]).toEqual([1, 'early']);
    runs[0][end]();
    await flush();
    expect(runs).toHaveLength(2);
  },
);

test('an object that throws on unknown names, as a checked configuration does, passes through', async () => {
  const strict = <T extends object>(values: T) =>
    new Proxy(values, {
      get(target, name) {
        if (name in target || name === 'then' || typeof name === 'symbol') return target[name];
        throw new ReferenceError(`There is no ${name}.`);
      },
    });
  const settings = strict({ port: 80 });
  const portOf = async ({ port }) => port;
  const fail = (_settings: unknown) => Promise.reject(new Error('down'));
  expect(b.memoize(() => settings)().port).toBe(80);
  expect(
    await b
      .promiseCache(async () => settings)()
      .then(portOf),
  ).toBe(80);
  expect(await b.singleFlight(portOf, { key: () => 1 })(settings)).toBe(80);
  expect(await b.abortable(b.singleFlight(b.retry(portOf)))(settings)).toBe(80);
  expect(await b.mutex(portOf).call(settings, settings)).toBe(80);
  expect(await instanceWith(portOf, b.Mutex).m.call(settings, settings)).toBe(80);
  await expect(b.retry(fail, { delay: 0 })(settings)).rejects.toThrow('down');
  const rows = b.batch(async (ids: number[]) => ids.map(() => settings))([1]);
  expect((await finished(rows))[0].port).toBe(80);
});

test('beneath a lock, a hook still gets a promise that has more to it as it is', async () => {
  const seen = [];
  const cancellable = Object.assign(Promise.resolve(), { cancel() {} });
  const query = new (class extends Promise<void> {})((resolve) => resolve());
  for (const promise of [cancellable, query]) {
    await instanceWith(
      () => promise,
      b.Mutex,
      b.After((given) => seen.push(given === promise)),
    ).m();
  }
  expect(seen).toEqual([true, true]);
});

test('an error with a status that is no number arrives as it is', async () => {
  const error = Object.assign(new Error('down'), { status: Object.create(null) });
  await expect(b.retry(() => Promise.reject(error), { delay: 0 })()).rejects.toBe(error);
});

test.each(['resolve', 'reject'])(
  'waiting for a fallback to %s is not timed as a run',
  async (end) => {
    const events = [];
    const stop = b.onEvent(({ type }) => events.push(type), { detailed: true });
    watch(
      b.fallback(
        () => Promise.reject('down'),
        () => Promise[end](),
      )(),
    );
    await flush();
    stop();
    expect(events).toEqual(['ran', 'fallback']);
  },
);

test.each([
  [new RangeError('secret'), 'RangeError'],
  [{}, 'an object'],
  ['secret', 'a string'],
])('a failure with no caller, %p, is warned of as %s', async (error, kind) => {
  const warn = jest.spyOn(console, 'warn').mockImplementation();
  const { runs, work } = manual();
  watch(b.timeout(work, 5)());
  jest.advanceTimersByTime(5);
  runs[0].reject(error);
  await flush();
  expect(warn.mock.calls).toEqual([
    [expect.stringContaining(`aborted (${kind}); to get such errors`)],
  ]);
});
