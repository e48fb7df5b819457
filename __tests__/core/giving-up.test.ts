import * as b from 'bedeck';
import { classWith, flush, instanceWith, manual, unhandledDuring, watch } from '../support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const failure = (fields: object) => Object.assign(new Error('failed'), fields);
const abortError = () => failure({ name: 'AbortError' });
const wrapped = (cause: unknown, depth: number) =>
  depth ? new Error('wrapped', { cause: wrapped(cause, depth - 1) }) : cause;

describe('an error from a run that has timed out', () => {
  /** What `onError` gets if the run then fails with what `errorFor` makes of the abort's reason. */
  async function reported(errorFor: (reason: unknown) => unknown) {
    const { runs, work } = manual();
    const onError = jest.fn();
    const call = watch(b.timeout(work, 5, { onError })());
    await jest.advanceTimersByTimeAsync(5);
    runs[0].reject(errorFor(call.value));
    await flush();
    return onError.mock.calls.flat();
  }
  const names = ['Abort', 'Cancel', 'Canceled', 'Cancelled', 'Cancellation', 'APIUserAbort'];

  test.each<object>([
    ...names.map((name) => ({ name: `${name}Error` })),
    ...['ABORT_ERR', 'ERR_CANCELED', 'UND_ERR_ABORTED'].map((code) => ({ code })),
    { __CANCEL__: true },
    { constructor: class APIUserAbortError {} },
    { name: 'AbortError', message: 'timed out', status: 503 },
  ])('is not reported if it is a cancellation: %p', async (fields) => {
    expect(await reported(() => failure(fields))).toEqual([]);
  });

  test.each<unknown>([
    failure({ name: 'TransactionAbortError' }),
    failure({ name: 'AbortErrorHandlerFailed' }),
    failure({ name: ['AbortError'] }),
    failure({ name: 'TimeoutError', code: 'ABORT_ERR' }),
    failure({ code: 'ECONNRESET' }),
    failure({ __CANCEL__: 'no' }),
    Object.create(null),
    'AbortError',
    null,
  ])('is reported if it only resembles one: %#', async (error) => {
    expect(await reported(() => error)).toEqual([error]);
  });

  test.each<[object, number]>([
    [{ message: 'Request timed out' }, 1],
    [{ message: 'timeout of 5 ms exceeded' }, 1],
    [{ code: 'ETIMEDOUT' }, 1],
    [{ code: 'TIMED_OUT' }, 1],
    [{ name: 'ConnectTimeoutError' }, 1],
    [{ constructor: class APIConnectionTimeoutError {} }, 1],
    [{ status: 500 }, 1],
    [{ statusCode: 503 }, 1],
    [{ status: 408 }, 1],
    [{ status: 429 }, 1],
    [{ status: 499 }, 0],
    [{ status: '503' }, 0],
    [{ code: ['timeout'] }, 0],
    [{ message: 'fetch failed' }, 0],
  ])('with %p, caused by an abort, is reported %i times', async (fields, times) => {
    expect(await reported(() => failure({ ...fields, cause: abortError() }))).toHaveLength(times);
  });

  test.each([
    [0, 0],
    [4, 0],
    [5, 1],
  ])('with the abort %i causes deep is reported %i times', async (depth, times) => {
    expect(await reported(() => wrapped(abortError(), depth))).toHaveLength(times);
    expect(await reported((reason) => wrapped(reason, depth))).toHaveLength(times);
  });

  test('is reported if it is its own cause', async () => {
    const error = new Error('failed');
    expect(await reported(() => Object.assign(error, { cause: error }))).toEqual([error]);
  });

  test.each<[string, (onError) => unknown[]]>([
    ['the layer that gave up', (onError) => [b.Timeout(5, { onError }), b.Retry, b.Mutex]],
    [
      'the nearest layer',
      (onError) => [b.Timeout(5, { onError() {} }), b.Timeout(9, { onError }), b.Retry],
    ],
    ['a layer with a hook beneath', (onError) => [b.Timeout(5, { onError }), b.Before(() => {})]],
  ])('goes once to the onError of %s', async (_, stack) => {
    const { runs, work } = manual();
    const onError = jest.fn();
    const subject = instanceWith(work, ...stack(onError));
    watch(subject.m());
    await jest.advanceTimersByTimeAsync(5);
    runs[0].reject('late');
    await flush();
    expect([onError.mock.calls, onError.mock.contexts]).toEqual([[['late']], [subject]]);
  });

  test.each([[[b.Retry]], [[b.Invalidates(['t']), b.Retry]]])(
    'is warned of where no layer has an onError: %#',
    async (stack) => {
      const warn = jest.spyOn(console, 'warn').mockImplementation();
      const { runs, work } = manual();
      const subject = instanceWith(work, ...stack);
      watch(subject.m());
      b.control(subject, 'm').cancel();
      runs[0].reject(new RangeError());
      await flush();
      expect(warn.mock.calls).toEqual([
        [expect.stringContaining('@Retry on Subject.m: a run failed after it was aborted')],
      ]);
    },
  );
});

describe("a caller's signal", () => {
  const polyfill = { aborted: true, addEventListener() {} };

  test.each<[string, (signal) => unknown[]]>([
    ['an argument', (signal) => [null, 1, {}, signal]],
    ['`signal`', (signal) => [{ signal }]],
    ['`abortSignal`', (abortSignal) => [{ signal: 'SIGINT', abortSignal }]],
  ])('is found as %s', async (_, argsWith) => {
    const fn = b.abortable(async (..._args) => 'ran');
    await expect(fn(...argsWith(AbortSignal.abort('left')))).rejects.toBe('left');
  });

  test.each<unknown>([
    { aborted: true },
    { ...polyfill, aborted: 'yes' },
    Object.assign(() => {}, { signal: polyfill }),
  ])('is not taken from a lookalike: %#', async (argument) => {
    expect(await b.abortable(async (_argument) => 'ran')(argument)).toBe('ran');
  });

  test('that gives no reason rejects with an AbortError', async () => {
    await expect(b.abortable(async (_signal) => {})(polyfill)).rejects.toMatchObject({
      name: 'AbortError',
      message: 'The signal was aborted.',
    });
  });

  test('fails no circuit above, and its reason is not reported when the run throws it', async () => {
    const { runs, work } = manual();
    const onError = jest.fn();
    const abortable = b.Abortable(undefined, { onError });
    const subject = instanceWith(work, b.CircuitBreaker({ failures: 1 }), b.Mutex, abortable);
    const controller = new AbortController();
    const call = watch(subject.m(controller));
    controller.abort('left');
    runs[0].reject('left');
    await flush();
    expect([call.value, onError.mock.calls]).toEqual(['left', []]);
    expect(b.control(subject, 'm').stats().open).toBe(0);
  });
});

describe('currentSignal()', () => {
  test('says where it may be called', () => {
    expect(b.currentSignal).toThrow(
      'currentSignal(): no decorated method is running. Call it in a method that has a bedeck ' +
        "decorator, before its first await, and not beneath another library's wrapper that awaits.",
    );
  });

  test.each([b.Before(() => {}), b.Retry])('is one signal throughout a run: %#', async (above) => {
    const subject = instanceWith(() => b.currentSignal() === b.currentSignal(), above);
    expect(await subject.m()).toBe(true);
    expect(b.currentSignal).toThrow();
  });

  test("fires for a hedge's loser alone, and says why", async () => {
    const { runs, work } = manual();
    const signals: AbortSignal[] = [];
    const subject = instanceWith(() => (signals.push(b.currentSignal()), work()), b.Hedge(5));
    const call = watch(subject.m());
    jest.advanceTimersByTime(5);
    runs[1].resolve('second');
    await flush();
    expect([call.value, ...signals.map(({ reason }) => reason?.message)]).toEqual([
      'second',
      '@Hedge on Subject.m: the call was settled by another run.',
      undefined,
    ]);
  });

  test('does not fire for work that a hook has left running', async () => {
    let signal: AbortSignal;
    const body = () => ((signal = b.currentSignal()), manual().work());
    const early = b.Around((proceed: any) => void proceed());
    await instanceWith(body, b.Timeout(5), early, b.Retry).m();
    expect(signal.aborted).toBe(false);
  });
});

describe('a dropped call', () => {
  const stacks: [string, () => unknown[]][] = [
    ['one layer', () => [b.Retry]],
    ['a hook that passes it on', () => [b.Around(async (go: any) => go()), b.Retry]],
    ['an error mapper', () => [b.MapErrors(() => new Error('mapped')), b.Retry]],
    ['a fallback', () => [b.Fallback(() => 'substitute'), b.Retry]],
    ['a copy', () => [b.SingleFlight({ clone: true })]],
    ['a shared state', () => [b.Mutex({ scope: 'class' })]],
    [
      '@Invalidates above a shared state',
      () => [b.Invalidates(['t']), b.Mutex({ scope: 'class' })],
    ],
  ];

  describe.each<[string, (subject) => void]>([
    ['cancelled', (subject) => b.control(subject, 'm').cancel()],
    ['disposed of', b.dispose],
  ])('that was %s', (why, drop) => {
    test.each(stacks)('says so through %s, and need not be caught', async (_, stack) => {
      const subject = instanceWith(manual().work, ...stack());
      let call: Promise<unknown>;
      expect(await unhandledDuring(() => ((call = subject.m()), drop(subject)))).toEqual([]);
      await expect(call).rejects.toThrow(`Subject.m: the call was ${why}.`);
    });

    test.each(['instance', 'class'] as const)('is one event, with scope %s', async (scope) => {
      const subject = instanceWith((wait) => wait, b.Concurrency(2, { scope }));
      const types = [];
      await subject.m();
      const stop = b.onEvent(({ type }) => types.push(type));
      drop(subject);
      expect(types).toEqual([]);
      [1, 2].forEach(() => subject.m(manual().work()));
      drop(subject);
      stop();
      expect(types).toEqual(['abort']);
    });
  });

  test('of an instance that joined a shared run twice aborts that run', () => {
    const subject = instanceWith(manual().work, b.SingleFlight({ scope: 'class' }));
    [1, 1, 2].forEach((id) => subject.m(id));
    b.dispose(subject);
    expect(b.control(subject, 'm').stats().pending).toBe(0);
  });

  test('is withdrawn from a shared run once, however often its instance is disposed of', async () => {
    const { runs, work } = manual();
    const Subject = classWith(work, b.SingleFlight({ scope: 'class' }));
    const [leaving, staying] = [new Subject(), new Subject()];
    const call = (leaving.m(), staying.m());
    [leaving, leaving, new Subject()].forEach(b.dispose);
    runs[0].resolve('shared');
    expect(await call).toBe('shared');
  });

  test('leaves the failure of a shared run to the callers who still wait', async () => {
    const { runs, work } = manual();
    const Subject = classWith(work, b.SingleFlight({ scope: 'class' }));
    const [leaving, staying] = [new Subject(), new Subject()];
    const stray = await unhandledDuring(() => {
      leaving.m();
      staying.m();
      b.dispose(leaving);
      runs[0].reject('failed');
    });
    expect(stray).toEqual(['failed']);
  });
});

test("a caller that is superseded with 'never' waits for good, and holds nothing above", async () => {
  const { runs, work } = manual();
  const subject = instanceWith(
    work,
    b.Timeout(99),
    b.Concurrency(2),
    b.Latest({ superseded: 'never' }),
  );
  const calls = [subject.m(), subject.m()].map(watch);
  expect(jest.getTimerCount()).toBe(1);
  runs.forEach((run) => run.resolve());
  await jest.advanceTimersByTimeAsync(100);
  expect(calls.map(({ state }) => state)).toEqual(['pending', 'fulfilled']);
  expect(b.control(subject, 'm').stats()).toMatchObject({ pending: 0, running: 0 });
});

test('a lock is held by a run that has timed out, until it really ends', async () => {
  const { runs, work } = manual();
  const subject = instanceWith(work, b.Mutex, b.Timeout(5));
  const calls = [subject.m(), subject.m()].map(watch);
  await jest.advanceTimersByTimeAsync(5);
  expect([calls[0].state, runs.length]).toEqual(['rejected', 1]);
  runs[0].resolve();
  await flush();
  expect(runs).toHaveLength(2);
});

describe.each<[string, () => unknown[]]>([
  ['a timeout beneath', () => [b.Timeout(5)]],
  ['a timeout above a hook', () => [b.Timeout(5), b.After(() => {})]],
])('a write that outlasts %s', (_, stack) => {
  test.each([
    ['resolve', [['row']]],
    ['reject', []],
  ])('invalidates only if it succeeds: %s', async (end, results) => {
    jest.spyOn(console, 'warn').mockImplementation();
    const { runs, work } = manual();
    const ofResult = jest.fn(() => []);
    watch(instanceWith(work, b.Invalidates(['t'], { ofResult }), ...stack()).m());
    await jest.advanceTimersByTimeAsync(5);
    runs[0][end]('row');
    await flush();
    expect([...new Set(ofResult.mock.calls.flat())]).toEqual(results.flat());
  });
});

describe.each<[string, () => unknown]>([
  ['a synchronous write', () => 'row'],
  ['an async write', async () => 'row'],
])('%s', (_, body) => {
  const refuse = () => JSON.parse('{');

  test.each<[string, () => unknown[]]>([
    ['succeeds', () => [b.Retry]],
    ['succeeds through a hook', () => [b.After(() => {})]],
    ['succeeds beneath a lock', () => [b.Mutex, b.After(() => {})]],
    ['is failed by a hook', () => [b.AfterAsync(refuse)]],
    ['is failed by a hook above a lock', () => [b.AfterAsync(refuse), b.Mutex]],
  ])('invalidates once by its result when the call %s', async (_name, stack) => {
    const ofResult = jest.fn(() => []);
    const subject = instanceWith(body, b.Invalidates(['t'], { ofResult }), ...stack());
    await Promise.allSettled([subject.m()]).then(flush);
    expect(ofResult.mock.calls).toEqual([['row']]);
  });
});

describe("a run that is superseded with 'never'", () => {
  const never = b.Latest({ superseded: 'never' });

  test.each<[string, unknown, number]>([
    ['a hedge', b.Hedge(5), 1],
    ['@Invalidates', b.Invalidates(['t']), 2],
  ])('leaves the newer run to answer through %s', async (_, above, callers) => {
    const { runs, work } = manual();
    const subject = instanceWith(work, above, never);
    const calls = Array.from({ length: callers }, () => watch(subject.m()));
    jest.advanceTimersByTime(5);
    runs[1].resolve('newer');
    await flush();
    expect(calls.at(-1).value).toBe('newer');
  });
});

test('a method that cancels its own call rejects, and need not be caught', async () => {
  const body = async () => b.control(subject, 'm').cancel();
  const subject = instanceWith(
    body,
    b.Fallback(() => 'substitute'),
  );
  let call: Promise<unknown>;
  expect(await unhandledDuring(() => void (call = subject.m()))).toEqual([]);
  const seen = watch(call);
  await flush();
  expect(seen).toEqual({ state: 'rejected', value: expect.any(b.AbortError) });
});

test('dispose reaches a shared queue through a hook that proceeds after it has answered', async () => {
  let late: () => Promise<unknown>;
  const hook = b.Around((proceed: any) => void (late = proceed));
  const subject = instanceWith(manual().work, b.Timeout(5), hook, b.Mutex({ scope: 'class' }));
  await subject.m().then(flush);
  const call = watch(late());
  b.dispose(subject);
  await flush();
  expect(call.value).toBeInstanceOf(b.AbortError);
});

test("a signal ends a call, and the drain that waits for it, after a retry's timer has fired", async () => {
  const { runs, work } = manual();
  const subject = instanceWith(work, b.Abortable, b.Retry({ delay: 5, jitter: false }));
  const controller = new AbortController();
  const call = watch(subject.m(controller.signal));
  runs[0].reject('down');
  await flush();
  const drained = watch(b.drain(subject));
  await jest.advanceTimersByTimeAsync(5);
  expect([runs.length, drained.state]).toEqual([2, 'pending']);
  controller.abort('left');
  await flush();
  expect([call.value, drained.state]).toEqual(['left', 'fulfilled']);
});

test('a write that fails invalidates nothing, though an async callback has answered', async () => {
  const ofResult = jest.fn(() => []);
  const retry = b.Retry({ when: async () => false });
  const subject = instanceWith(
    () => Promise.reject('down'),
    b.Invalidates([], { ofResult }),
    retry,
  );
  await expect(subject.m()).rejects.toBe('down');
  expect(ofResult).not.toHaveBeenCalled();
});
