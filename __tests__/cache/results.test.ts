import { AsyncLocalStorage } from 'node:async_hooks';
import { Readable } from 'node:stream';
import * as b from 'bedeck';
import { observableCache } from 'bedeck/rxjs';
import { firstValueFrom, of } from 'rxjs';
import { finished, flush, instanceWith, isCollected, manual, watch } from '../support';

let warn: jest.SpyInstance;
beforeEach(() => {
  jest.useFakeTimers();
  warn = jest.spyOn(console, 'warn').mockImplementation();
});
afterEach(() => jest.useRealTimers());

const SHARING: [string, (options?) => unknown][] = [
  ['Memoize', b.Memoize],
  ['Once', b.Once],
  ['PromiseCache', b.PromiseCache],
  ['PromiseOnce', b.PromiseOnce],
  ['SingleFlight', b.SingleFlight],
  ['Debounce', (options) => b.Debounce(5, options)],
  ['Throttle', (options) => b.Throttle(5, { trailing: false, ...options })],
  ['Latest', (options) => b.Latest({ superseded: 'share', ...options })],
];
const twice = (subject) => finished(Promise.all([subject.m([1]), subject.m([1])]));

describe('clone', () => {
  test.each([...SHARING, ['Batch', b.Batch]])(
    'gives each caller of %s a copy',
    async (_, Decorator: any) => {
      const original = [{ since: new Date(1) }];
      const results = await twice(instanceWith(async () => original, Decorator({ clone: true })));
      const rows = [original, ...results].map(([row]) => row);
      expect([new Set(rows).size, rows.map(({ since }) => +since)]).toEqual([3, [1, 1, 1]]);
    },
  );

  test('may be a function, which also serves peek, settle, refresh and set', async () => {
    const subject = instanceWith(
      async () => ['run'],
      b.PromiseCache({
        clone(list: string[]) {
          return [...list, this === subject ? 'copy' : 'no instance'];
        },
      }),
    );
    const handle = b.control<(...args) => any>(subject, 'm');
    const [call, settled] = [subject.m(), handle.settle()];
    const results = [
      await call,
      (await settled)['value'],
      await handle.peek(),
      await handle.refresh(),
    ];
    expect(results).toEqual(Array(4).fill(['run', 'copy']));
    await handle.set([], ['set']);
    expect(await subject.m()).toEqual(['set', 'copy', 'copy']);
  });

  test('keeps a synchronous method so, and copies each value of an Observable', async () => {
    const fn = b.once(() => ({ n: 1 }), { clone: true });
    const observe = observableCache(() => of({ n: 1 }), { clone: true });
    fn().n++;
    (await firstValueFrom(observe())).n++;
    expect([fn().n, (await firstValueFrom(observe())).n]).toEqual([1, 1]);
    expect([() => 1].map(b.once)[0]()).toBe(1);
  });
});

describe('what can be used only once', () => {
  test.each(SHARING)(
    'is warned of when %s shares it, unless it is cloned',
    async (_, Decorator) => {
      const respond = async () => new Response('body');
      const copies = await twice(
        instanceWith(respond, Decorator({ clone: (each) => each.clone() })),
      );
      expect(await Promise.all(copies.map((each) => each.text()))).toEqual(['body', 'body']);
      expect(warn).not.toHaveBeenCalled();
      await twice(instanceWith(respond, Decorator()));
      expect(warn.mock.calls).toEqual([
        [expect.stringMatching('callers share a Response.*`clone`')],
      ]);
    },
  );

  test.each<[string, () => unknown]>([
    ['an iterator', () => [1].values()],
    ['an iterator', async function* () {}],
    ['a stream', () => Readable.from([])],
    ['a stream', () => new ReadableStream()],
  ])('includes %s', (kind, make) => {
    b.memoize(make)();
    expect(warn.mock.calls).toEqual([[expect.stringMatching(`callers share ${kind},`)]]);
  });

  test('is not warned of while only one caller gets it', async () => {
    const respond = async () => new Response();
    await finished(Promise.all([b.singleFlight(respond)(), b.debounce(respond, 5)()]));
    for (const reusable of [new Set(), { next() {} }, { pipe() {} }, null])
      b.memoize(() => reusable)();
    expect(warn).not.toHaveBeenCalled();
  });
});

describe.each<[string, () => object]>([
  ['in memory', () => ({})],
  ['in a store', () => ({ store: new Map() })],
])('@Memoize %s', (_, options) => {
  test('refreshes and sets a synchronous result', () => {
    const body = jest.fn((id: number) => `run of ${id}`);
    const fn = b.memoize(body, { ttl: 10, ...options() });
    const handle = b.control(fn);
    handle.set([1], 'set');
    body.mockImplementationOnce(() => JSON.parse('{'));
    expect(() => handle.refresh(1)).toThrow('JSON');
    expect([fn(1), handle.refresh(1), fn(1)]).toEqual(['set', 'run of 1', 'run of 1']);
    handle.set([1], 'set');
    jest.advanceTimersByTime(10);
    expect(fn(1)).toBe('run of 1');
  });

  test('refreshes and sets a promise', async () => {
    const { runs, work } = manual();
    const fn = b.memoize(async () => work(), options());
    const handle = b.control(fn);
    await handle.set([], 'set');
    await expect(fn()).resolves.toBe('set');
    const failed = watch(handle.refresh());
    expect(await fn()).toBe('set');
    runs[0].reject('failed');
    await flush();
    expect([failed.value, await fn()]).toEqual(['failed', 'set']);

    handle.clear();
    const [older, newer] = [fn(), handle.refresh()];
    expect(fn()).toBe(newer);
    runs[2].resolve('new');
    runs[1].resolve('old');
    expect([await older, await fn()]).toEqual(['old', 'new']);
  });

  test('frees expired results as calls pass, with no timer', async () => {
    const fn = b.memoize((_id: number) => ({}), { ttl: () => ttl, ...options() });
    let ttl = Infinity;
    const hot = fn(-1);
    const references = Array.from({ length: 100 }, (_, id) => {
      ttl = id % 2 ? 10 : 20;
      return new WeakRef(fn(id));
    });
    const alive = async () => {
      jest.advanceTimersByTime(10);
      for (let call = 0; call < 60; call++) expect(fn(-1)).toBe(hot);
      await isCollected(references[1]);
      return references.filter((each) => each.deref()).length;
    };
    expect([await alive(), await alive(), jest.getTimerCount()]).toEqual([50, 0, 0]);
  });
});

test('an Observable can be refreshed and set', async () => {
  let runs = 0;
  const fn = observableCache(() => of(++runs));
  await firstValueFrom(fn());
  b.control(fn).refresh();
  expect([runs, await firstValueFrom(fn())]).toEqual([2, 2]);
  await b.control(fn).set([], of(9));
  expect([await firstValueFrom(fn()), await firstValueFrom(fn()), runs]).toEqual([9, 9, 2]);
});

test('refresh() and set() go through a stack that shares at several levels', async () => {
  const { runs, work } = manual();
  const subject = instanceWith(work, b.SingleFlight, b.PromiseCache, b.SingleFlight, b.Memoize);
  const handle = b.control<() => Promise<string>>(subject, 'm');
  subject.m();
  handle.refresh();
  const after = subject.m();
  runs[1].resolve('refreshed');
  expect(await after).toBe('refreshed');
  handle.refresh();
  await handle.set([], 'set');
  runs[2].resolve('late');
  expect(await flush().then(() => subject.m())).toBe('set');
});

test('refresh() and set() refuse what they cannot do', () => {
  expect(() => b.control(b.singleFlight(async () => 1)).refresh()).toThrow('supports refresh()');
  const handle: any = b.control(b.promiseCache(async (_id) => 1));
  expect(() => handle.set(1, 1)).toThrow('must be a list of arguments');
  expect(() => handle.set([1], Promise.resolve(1))).toThrow('await the promise first');
});

test.each<[string, () => unknown]>([
  ['Memoize', b.Memoize],
  ['Memoize with a store', () => b.Memoize(new Map())],
  ['PromiseCache', b.PromiseCache],
  ['Throttle', () => b.Throttle(Infinity)],
])(
  'what %s keeps does not hold the context of the request that filled it',
  async (name, decorator) => {
    const context = new AsyncLocalStorage();
    const subject = instanceWith(async () => 'kept', decorator());
    const reference = new WeakRef({});
    let first;
    await context.run(reference.deref(), async () => {
      const call = subject.m();
      if (name !== 'Throttle') first = call;
      await call;
    });
    expect(await isCollected(reference)).toBe(true);
    expect(first ? subject.m() : await subject.m()).toBe(first ?? 'kept');
  },
);

test.each<[string, () => unknown]>([
  ['Around', () => b.Around((proceed) => proceed())],
  ['Decorate', () => b.Decorate((method) => method)],
])('a result that @%s passes on does not hold the request that filled it', async (_, hook) => {
  const context = new AsyncLocalStorage();
  const subject = instanceWith(async () => 'kept', hook(), b.PromiseCache);
  const reference = await context.run({}, async () => {
    await subject.m();
    return new WeakRef(context.getStore() as object);
  });
  expect(await isCollected(reference)).toBe(true);
  expect(await subject.m()).toBe('kept');
});

test('`clone: true` cannot copy a Response, so it is still warned of', async () => {
  await b
    .promiseCache(async () => new Response('body'), { clone: true })()
    .catch(() => {});
  expect(warn.mock.calls).toEqual([[expect.stringMatching('a Response.*`clone`')]]);
});
