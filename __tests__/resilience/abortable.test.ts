import { getEventListeners } from 'node:events';
import { Readable } from 'node:stream';
import * as b from 'bedeck';
import ts from 'typescript';
import { eventsDuring, finished, flush, instanceWith, manual, watch } from '../support';

let warn: jest.SpyInstance;
beforeEach(() => {
  jest.useFakeTimers();
  warn = jest.spyOn(console, 'warn').mockImplementation();
});
afterEach(() => jest.useRealTimers());

class Options {
  constructor(public signal: AbortSignal) {}
}
const nested = () => b.Abortable((_id, given: any) => given.request.stop);

describe.each<[string, () => unknown, (signal) => unknown, (given) => AbortSignal]>([
  ['an argument', b.Abortable, (signal) => signal, (given) => given],
  ['a property', b.Abortable, (signal) => Object.freeze({ n: 1, signal }), (given) => given.signal],
  [
    "Angular's property",
    b.Abortable,
    (abortSignal) => ({ abortSignal }),
    (given) => given.abortSignal,
  ],
  ['a field of a DTO', b.Abortable, (signal) => new Options(signal), (given) => given.signal],
  ['anywhere else', nested, (stop) => ({ request: { stop } }), (given) => given.request.stop],
])('a signal that is %s', (_, Abortable, wrap, unwrap) => {
  test.each<[string, () => unknown]>([
    ['SingleFlight', b.SingleFlight],
    ['Memoize', b.Memoize],
    ['PromiseCache with a key', () => b.PromiseCache({ key: (...args) => args })],
    ['Batch', b.Batch],
    ['Debounce', () => b.Debounce(0, { key: (...args) => args })],
  ])('lets one caller leave a run that %s shares', async (_, Shared) => {
    const { runs, work } = manual();
    const subject = instanceWith(work, Abortable(), Shared());
    const callers = [new AbortController(), new AbortController()];
    const given = callers.map(({ signal }) => wrap(signal));
    const calls = given.map((each) => watch(subject.m([1], each)));
    await flush().then(() => jest.advanceTimersByTimeAsync(0));
    const own = unwrap(runs[0].args[1]);
    expect(given.map(unwrap)).toEqual(callers.map(({ signal }) => signal));
    expect(Object.getPrototypeOf(runs[0].args[1])).toBe(Object.getPrototypeOf(given[0]));

    callers[0].abort('left');
    await flush();
    expect([runs.length, own.aborted, calls[0].value, calls[1].state]).toEqual([
      1,
      false,
      'left',
      'pending',
    ]);
    callers[1].abort(0);
    await flush();
    expect([own.reason, calls[1]]).toEqual([0, { state: 'rejected', value: 0 }]);
    expect(warn).not.toHaveBeenCalled();
  });
});

test('the method gets the signal of its own run, also in a refresh', async () => {
  const signals = [];
  const body = async (signal) => void signals.push([signal === b.currentSignal(), signal]);
  const subject = instanceWith(
    body,
    b.Abortable,
    b.PromiseCache({ ttl: 1, stale: 9 }),
    b.Timeout(9),
  );
  const caller = new AbortController();
  await subject.m(caller.signal);
  jest.advanceTimersByTime(1);
  subject.m(caller.signal).catch(() => {});
  caller.abort();
  expect(signals.map(([isOwn, signal]) => [isOwn, signal.aborted])).toEqual(
    Array(2).fill([true, false]),
  );
});

test('calls with and without a signal have one key, which control finds', async () => {
  let runs = 0;
  const fn = b.abortable(b.promiseCache(async (..._args) => ++runs));
  const { signal } = new AbortController();
  const lists = [
    [1, signal],
    [1],
    [1, undefined],
    [1, { signal }],
    [1, {}],
    [1, { signal: undefined }],
  ];
  expect(await Promise.all(lists.map((args) => fn(...args)))).toEqual([1, 1, 1, 2, 2, 2]);
  expect(await b.control(fn).peek(1, new AbortController().signal)).toBe(1);
  await b.control(fn).invalidate(1);
  expect([await fn(1, signal), await fn(1, { signal })]).toEqual([3, 4]);
});

test('a caller leaves queues and ends retries, and a signal that has fired starts nothing', async () => {
  const body = jest.fn((_id, _signal) => Promise.reject(new Error('down')));
  const subject = instanceWith(body, b.Abortable, b.Mutex, b.Retry);
  const caller = new AbortController();
  const calls = [1, 2].map((id) => watch(subject.m(id, caller.signal)));
  await flush();
  caller.abort();
  calls.push(watch(subject.m(3, caller.signal)));
  await flush();
  expect(calls.map(({ value }) => value === caller.signal.reason)).toEqual([true, true, true]);
  expect([body.mock.calls.length, jest.getTimerCount()]).toEqual([1, 0]);
});

test.each([new Error('left'), 'left', new DOMException('', 'TimeoutError')])(
  'leaving with %p is no failure, for layers above or beneath',
  async (reason) => {
    const obey = (signal) =>
      new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
    const guards = () => [b.Retry, b.CircuitBreaker({ failures: 1 })];
    const subject = instanceWith(obey, ...guards(), b.Abortable, ...guards());
    const caller = new AbortController();
    const events = await eventsDuring(async () => {
      const call = subject.m(caller.signal);
      caller.abort(reason);
      await expect(finished(call)).rejects.toBe(reason);
    });
    expect(events.map(({ type }) => type)).toEqual(['abort']);
  },
);

test('many calls need one listener, and leave none', async () => {
  const { runs, work } = manual();
  const fn = b.abortable(work);
  const { signal } = new AbortController();
  const calls = Array.from({ length: 50 }, () => fn(signal));
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  runs[0].reject('failed');
  runs[1].resolve();
  await Promise.allSettled(calls.slice(0, 2));
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  b.control(fn).cancel();
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('an object that cannot be copied is passed as it is, and still watched', async () => {
  class Job {
    #id = 1;
    constructor(public signal) {}
    id = () => this.#id;
  }
  const { runs, work } = manual();
  const caller = new AbortController();
  const given = [
    new Job(caller.signal),
    new Request('http://localhost', { signal: caller.signal }),
  ];
  const calls = given.map((each) => watch(b.abortable(work)(each)));
  caller.abort('left');
  await flush();
  expect(runs.map(({ args }, at) => args[0] === given[at])).toEqual([true, true]);
  expect(calls.map(({ value }) => value)).toEqual(['left', 'left']);
});

test('a function that gives no signal is refused, unless it gives nothing', async () => {
  expect(
    await b.abortable(
      async () => 'ran',
      () => undefined,
    )(),
  ).toBe('ran');
  const mistaken = b.abortable(
    async () => 'ran',
    () => new AbortController() as any,
  );
  await expect(mistaken()).rejects.toThrow('must be an AbortSignal');
});

test('a signal in a key, with no @Abortable above, is warned of', async () => {
  const { signal } = new AbortController();
  await instanceWith(async () => {}, b.Mutex, b.Retry).m(signal);
  expect(warn).not.toHaveBeenCalled();
  await instanceWith(async () => {}, b.SingleFlight, b.Abortable).m({ signal });
  await instanceWith(async (ids) => ids, b.Batch).m([1], signal);
  expect(warn.mock.calls).toEqual(
    Array(2).fill([expect.stringMatching('put @Abortable above it')]),
  );
});

test("a signal without a reason, as React Native's polyfill makes, gives an AbortError", async () => {
  const signal = Object.assign(new EventTarget(), { aborted: false }) as AbortSignal;
  const load = b.abortable((_signal: AbortSignal) => new Promise(() => {}));
  const start = () => [load(signal), new b.DIContainer().injectAsync('db', { signal })];
  const pending = start();
  Object.assign(signal, { aborted: true }).dispatchEvent(new Event('abort'));
  const outcomes = await Promise.allSettled([...pending, ...start()]);
  expect(outcomes).toEqual(Array(4).fill({ status: 'rejected', reason: expect.any(b.AbortError) }));
});

test.each<[string, (work) => (signal) => Promise<unknown>]>([
  ['@Abortable', b.abortable],
  ['the method', (work) => work],
])(
  'a caller who leaves through %s counts against no circuit, whatever when says',
  async (_, wrap) => {
    const work = (signal) =>
      new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
    const fn = b.circuitBreaker(wrap(work), { failures: 1, when: () => true });
    const caller = new AbortController();
    const call = fn(caller.signal);
    caller.abort();
    await expect(call).rejects.toBe(caller.signal.reason);
    expect(b.control(fn).stats().open).toBe(0);
  },
);

test('a signal that a key leaves out is warned of, unless @Abortable is above', () => {
  const share = () => b.singleFlight(manual().work, { key: (id) => id });
  const { signal } = new AbortController();
  b.abortable(share())(1, signal);
  share()(1, new Request('https://example.com/'));
  expect(warn).not.toHaveBeenCalled();
  share()(1, { signal });
  b.promiseOnce(manual().work)(signal);
  expect(warn.mock.calls).toEqual(Array(2).fill([expect.stringMatching('put @Abortable above')]));
});

test('an instance that holds the signal keeps its identity in a key', () => {
  class Context extends Options {
    describe() {}
  }
  const { runs, work } = manual();
  const fn = b.abortable(b.singleFlight(work));
  const context = new Context(new AbortController().signal);
  [context, context].forEach((each) => fn(each));
  expect(runs).toHaveLength(1);
});

test('an instance whose #private fields were compiled away is not copied', async () => {
  const source = 'class { #user = "ada"; get user() { return this.#user; } }';
  const code = ts.transpile(`const Context = ${source}`, { target: ts.ScriptTarget.ES2021 });
  const context = new (new Function(`${code}; return Context`)())();
  context.signal = new AbortController().signal;
  expect(await b.abortable(async ({ user }) => user)(context)).toBe('ada');
});

describe('a signal that is passed on to another method', () => {
  const hang = b.abortable((_signal: AbortSignal) => new Promise<never>(() => {}));

  test.each<[string, unknown]>([
    ['Retry', b.Retry({ attempts: 2, delay: 0 })],
    ['Hedge', b.Hedge(1000)],
  ])('leaves a timeout a failure for @%s', async (_, decorator) => {
    const body = jest.fn(() => hang(b.currentSignal()));
    await expect(finished(instanceWith(body, decorator, b.Timeout(5)).m())).rejects.toThrow('5 ms');
    expect(body).toHaveBeenCalledTimes(2);
  });

  test('leaves the error that stopped a fan-out a failure for the circuit', async () => {
    const down = new Error('down');
    const fanOut = () => {
      const controller = new AbortController();
      const other = hang(controller.signal);
      controller.abort(down);
      return other;
    };
    const fn = b.circuitBreaker(fanOut, { failures: 1 });
    await expect(fn()).rejects.toBe(down);
    await expect(fn()).rejects.toThrow(b.CircuitOpenError);
  });
});

test.each([new Error('left'), 'left'])(
  'leaving with %p by a signal that is no argument is no failure above',
  async (reason) => {
    const caller = new AbortController();
    const abortable = b.Abortable(() => caller.signal);
    const subject = instanceWith(
      manual().work,
      b.Retry,
      b.CircuitBreaker({ failures: 1 }),
      abortable,
    );
    const call = subject.m();
    caller.abort(reason);
    await expect(finished(call)).rejects.toBe(reason);
    expect(b.control(subject, 'm').stats()).toMatchObject({ retries: 0, open: 0 });
  },
);

test('a live instance that holds the signal is still the one that the method works on', async () => {
  class Job extends Options {
    progress = 0;
    step() {
      this.progress++;
    }
  }
  const { signal } = new AbortController();
  const job = new Job(signal);
  const seen = await b.abortable(async (given: Job) => (given.step(), given.signal))(job);
  expect([job.progress, job.signal === signal, seen === signal]).toEqual([1, true, false]);

  jest.useRealTimers();
  const request = Object.assign(Readable.from(['a', 'b']), { signal });
  expect(await b.abortable((given: Readable) => given.toArray())(request)).toEqual(['a', 'b']);
  const context = Object.assign(new (class extends Map {})([['user', 'ada']]), { signal });
  expect(await b.abortable(async (given: typeof context) => given.get('user'))(context)).toBe(
    'ada',
  );
});

describe("a signal that is not the caller's own", () => {
  const newSignal = () => new AbortController().signal;

  test('stays in the key, as it could abort a shared run', () => {
    const { runs, work } = manual();
    const fn = b.abortable(b.singleFlight(work), () => undefined);
    [newSignal(), newSignal()].forEach((signal) => fn(1, signal));
    expect([runs.length, warn.mock.calls.length]).toEqual([2, 1]);
  });

  test('is warned of where a key leaves it out', () => {
    b.abortable(b.singleFlight(manual().work, { key: (id) => id }))(1, newSignal(), newSignal());
    expect(warn.mock.calls).toEqual([[expect.stringMatching('abort the run for all')]]);
  });
});

test('two function forms over one shared run both keep their callers apart', async () => {
  const { runs, work } = manual();
  const shared = b.singleFlight(work);
  b.abortable(shared);
  const fn = b.abortable(shared);
  const caller = new AbortController();
  [caller, new AbortController()].forEach(({ signal }) => watch(fn(signal)));
  caller.abort();
  expect(runs.map(({ args }) => args[0].aborted)).toEqual([false]);
});

test("the decorators of an instance that holds the signal keep that instance's state", async () => {
  class Context extends Options {
    @b.Once connect() {
      return {};
    }
  }
  const context = new Context(new AbortController().signal);
  const connect = b.abortable(async (given: Context) => given.connect());
  expect(await connect(context)).toBe(context.connect());
});
