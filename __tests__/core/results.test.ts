import { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { runInNewContext } from 'node:vm';
import * as b from 'bedeck';
import { of } from 'rxjs';
import { decorateMember, eventsDuring, flush, instanceWith, manual, watch } from '../support';

let warn: jest.SpyInstance;
beforeEach(() => {
  jest.useFakeTimers();
  warn = jest.spyOn(console, 'warn').mockImplementation();
});
afterEach(() => jest.useRealTimers());

const withMethods = (...names: PropertyKey[]) =>
  Object.fromEntries(names.map((name) => [name, () => {}]));
const deny = () => JSON.parse('{');

describe('a result that callers share', () => {
  const share = (value: unknown, options?: object) => {
    const subject = instanceWith(async () => value, b.SingleFlight(options));
    return Promise.all([subject.m(), subject.m()]);
  };

  test.each<[string, unknown]>([
    ['an iterator', [1].values()],
    ['an iterator', (async function* () {})()],
    ['a stream', Readable.from([])],
    ['a stream', withMethods('pipe', 'read')],
    ['a stream', withMethods('pipe', 'resume')],
    ['a stream', new ReadableStream()],
    ['a Response', new Response('text')],
  ])('is warned of if it is %s (%#)', async (kind, value) => {
    await share(value);
    expect(warn.mock.calls.flat()).toEqual([
      `@SingleFlight on Subject.m: callers share ${kind}, which can be used only once; ` +
        'return its content, or pass a function as `clone`, with (x) => x if sharing is meant.',
    ]);
  });

  test.each<[string, unknown]>([
    ['text', 'text'],
    ['an array', [1]],
    ['a pager', withMethods('next')],
    ['a page with a link', { next: '/2', ...withMethods(Symbol.iterator) }],
    ['a pipeline', withMethods('pipe')],
    ['a file', withMethods('read', 'resume')],
    ['a socket', new Socket()],
    ['a remote service', new Proxy({}, { get: (_, name) => (name === 'then' ? null : deny) })],
  ])('is not warned of if it is %s', async (_, value) => {
    await share(value);
    expect(warn).not.toHaveBeenCalled();
  });

  test('is warned of despite structuredClone, but not with a function that copies it', async () => {
    await share(new Response(''), { clone: (response) => response.clone() });
    expect(warn).not.toHaveBeenCalled();
    await share(Object.create({ bodyUsed: false }), { clone: true });
    expect(warn).toHaveBeenCalledTimes(1);
  });

  describe.each([b.Memoize, b.SingleFlight, (options) => b.Debounce(0, options)])(
    'under decorator %#',
    (Shared: any) => {
      test.each([
        [false, true],
        [true, false],
        [(row) => ({ ...row }), false],
      ])('with clone: %p is the original: %p', async (clone, isOriginal) => {
        const row = { id: 1 };
        const call = watch(instanceWith(async () => row, Shared({ clone })).m());
        await jest.advanceTimersByTimeAsync(0);
        expect([call.value, call.value === row]).toEqual([row, isOriginal]);
      });
    },
  );

  test('is copied at once if it is no promise', () => {
    const row = { id: 1 };
    const copy = b.memoize(() => row, { clone: true })();
    expect([copy, copy === row]).toEqual([row, false]);
  });

  test('takes no other kind of clone', () => {
    expect(() => b.memoize(deny, { clone: 'deep' as any })).toThrow(
      'clone must be true, false or a function',
    );
  });

  test('is one promise through a hook, and a plain value stays plain', () => {
    const pass = b.Around((go: any) => go());
    const shared = instanceWith(
      manual().work,
      pass,
      b.Before(() => {}),
      b.SingleFlight,
    );
    expect(shared.m()).toBe(shared.m());
    expect(instanceWith(() => 1, pass, b.Memoize).m()).toBe(1);
  });

  test('is the very promise of the method, where nothing beneath a hook can drop it', () => {
    const promise = Promise.resolve();
    const pass = b.Around((go: any) => go());
    expect(instanceWith(() => promise, pass, pass).m()).toBe(promise);
  });
});

describe('a decorator that awaits', () => {
  test('refuses an Observable, and neither retries nor falls back', async () => {
    const body = jest.fn(() => of(1));
    const subject = instanceWith(
      body,
      b.Fallback(() => 'substitute'),
      b.Retry,
      b.Mutex,
    );
    await expect(subject.m()).rejects.toThrow(
      '@Mutex on Subject.m: it cannot await an Observable; use firstValueFrom, or bedeck/rxjs.',
    );
    expect(body).toHaveBeenCalledTimes(1);
  });

  test('says what to do about a generator', async () => {
    await instanceWith(function* () {}, b.Retry).m();
    expect(warn.mock.calls.flat()).toEqual([
      "@Retry on Subject.m: a generator's body runs later, outside the decorator; " +
        'return a promise, or decorate the async method that the generator calls.',
    ]);
  });

  test.each([['subscribe'], ['pipe'], ['next', 'return'], ['next', 'throw'], ['return', 'throw']])(
    'passes on an object with only some of their methods: %#',
    async (...names) => {
      const value = withMethods(...names);
      expect(await instanceWith(() => value, b.Retry).m()).toBe(value);
      expect(warn).not.toHaveBeenCalled();
    },
  );

  test('awaits a thenable, whatever else it is', async () => {
    const methods = withMethods('subscribe', 'pipe', 'next', 'return', 'throw');
    const query = { ...methods, then: (resolve) => resolve('rows') };
    expect(await instanceWith(() => query, b.Retry).m()).toBe('rows');
    expect(warn).not.toHaveBeenCalled();
  });

  test('rejects if a key throws', async () => {
    await expect(b.latest(async () => {}, { key: deny })()).rejects.toThrow('JSON');
  });
});

describe('a fallback for a guard that throws', () => {
  const guarded = (body, ...beneath) =>
    instanceWith(
      body,
      b.Fallback(() => 'substitute'),
      b.Before(deny),
      ...beneath,
    );
  const compiled = (source: string) => runInNewContext(`(${source})`);

  test.each([b.Latest, b.Retry, b.SingleFlight])('is a promise above %p', async (beneath) => {
    await expect(guarded(deny, beneath).m()).resolves.toBe('substitute');
  });

  test.each([
    ['async function () {}', true],
    ['function(){return __awaiter(this)}', true],
    ['function () {\n    return tslib.__awaiter(this); }', true],
    ['function () { return _async_to_generator(this); }', true],
    ['function () { return asyncToGenerator; }', false],
    ['function () { const later = () => { return __awaiter(this); }; }', false],
    ['function () { log(); return __awaiter(this); }', false],
    ['function () { return [__awaiter(this)]; }', false],
  ])('above %j is a promise: %p', (source, isPromise) => {
    const result = b.fallback(b.before(compiled(source), deny), () => 'substitute')();
    expect(result).toEqual(isPromise ? expect.any(Promise) : 'substitute');
  });

  test.each([
    [Promise, expect.any(Promise)],
    [String, 'substitute'],
  ])('follows the declared return type %p', (type, expected) => {
    const object = { m: (): unknown => null };
    const declared = Reflect.metadata('design:returntype', type);
    decorateMember(
      object,
      'm',
      b.Fallback(() => 'substitute'),
      b.Before(deny),
      declared,
    );
    expect(object.m()).toEqual(expected);
  });

  test('hides no failure of its own, and leaves nothing pending', async () => {
    const recovered = b.fallback(deny, async () => 'substitute');
    await expect(recovered()).resolves.toBe('substitute');
    const failing = b.fallback(() => Promise.reject('down'), deny);
    await expect(failing()).rejects.toThrow('JSON');
    expect([recovered, failing].map((fn) => b.control(fn).stats().pending)).toEqual([0, 0]);
  });
});

describe('beneath a lock, a hook', () => {
  test('passes on the outcome of the method', async () => {
    const subject = instanceWith(
      (outcome) => outcome(),
      b.Mutex,
      b.Around((go: any, x) => go(x)),
    );
    await expect(subject.m(() => Promise.reject('down'))).rejects.toBe('down');
    expect([await subject.m(async () => 1), await subject.m(() => 2)]).toEqual([1, 2]);
  });

  test('does not start a lazy query', async () => {
    const query = { then: jest.fn() };
    await instanceWith(
      () => query,
      b.Mutex,
      b.Around((go: any) => void go()),
    ).m();
    expect(query.then).not.toHaveBeenCalled();
  });
});

test.each([[[]], [[1]], [[1, 2]], [[1, 2, 3]]])(
  'a method gets just the arguments %j',
  async (args) => {
    expect(await b.retry((...given: number[]) => given)(...args)).toEqual(args);
  },
);

describe('a faulty callback', () => {
  const down = () => Promise.reject('down');

  test.each<[string, () => unknown]>([
    ['throws', deny],
    ['rejects', async () => deny()],
  ])('that %s is reported, and the default holds', async (_, when) => {
    const body = jest.fn(down);
    const events = await eventsDuring(() =>
      expect(b.retry(body, { when, delay: 0 })()).rejects.toBe('down'),
    );
    expect(body).toHaveBeenCalledTimes(3);
    expect(events.map(({ type }) => type)).toEqual(['error', 'retry', 'error', 'retry']);
  });

  test.each([
    ['deny', deny],
    ['a callback', () => deny()],
  ])('is warned of as %s', async (name, when) => {
    await expect(b.fallback(down, () => 1, { when })()).rejects.toBe('down');
    expect(warn.mock.calls.flat()).toEqual([
      expect.stringContaining(`: ${name} failed (SyntaxError)`),
    ]);
  });

  test('that must answer at once is refused if async, and its rejection is reported', async () => {
    const fn = b.promiseCache(async () => 1, { bypass: down });
    const events = await eventsDuring(() =>
      expect(fn()).rejects.toThrow('down returned a promise; it must answer at once'),
    );
    expect(events).toMatchObject([{ type: 'error', error: 'down' }]);
  });

  test('does not replace the error of a synchronous method', async () => {
    const fn = b.fallback(deny, () => 1, { when: () => BigInt('x') });
    const events = await eventsDuring(() => expect(fn).toThrow('JSON'));
    expect(events).toMatchObject([{ type: 'error' }]);
  });
});

describe.each([
  'AbortError',
  'CircuitOpenError',
  'QueueFullError',
  'RateLimitError',
  'ResolutionError',
  'StoreError',
  'TimeoutError',
])('%s', (name) => {
  test('has its name, and is told from other errors', () => {
    const error = new b[name]('why');
    expect([String(error), error instanceof b[name]]).toEqual([`${name}: why`, true]);
    const others = [Object.assign(new Error(), { name }), Object.create(null), undefined];
    expect(others.filter((other) => other instanceof b[name])).toEqual([]);
  });
});

test('a stream that only one caller gets is not warned of', async () => {
  await b.singleFlight(async () => new ReadableStream())();
  expect(warn).not.toHaveBeenCalled();
});

describe('where each caller gets a copy', () => {
  const row = { id: 1 };
  const copied = (result: unknown) => b.memoize((): any => result, { clone: (x) => ({ ...x }) })();

  test('a failure passes through as it is', async () => {
    const error = new Error('down');
    await expect(b.singleFlight(() => Promise.reject(error), { clone: true })()).rejects.toBe(
      error,
    );
  });

  test.each<[string, unknown]>([
    ['of another realm', runInNewContext('Promise.resolve(row)', { row })],
    ['with its own tag', Object.defineProperty(Promise.resolve(row), Symbol.toStringTag, {})],
  ])('a promise %s gives a copy of its value', async (_, promise) => {
    const copy = await copied(promise);
    expect([copy, copy === row]).toEqual([row, false]);
  });

  test('a lazy query is copied, and not started', async () => {
    const query = { then: jest.fn() };
    expect(copied(query)).toEqual(query);
    await flush();
    expect(query.then).not.toHaveBeenCalled();
  });
});
