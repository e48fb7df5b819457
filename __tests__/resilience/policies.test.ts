import { Socket } from 'node:net';
import { Readable } from 'node:stream';
import * as b from 'bedeck';
import { classWith, eventsDuring, flush, instanceWith, manual, watch } from '../support';

beforeEach(() => jest.useFakeTimers({ now: 0 }));
afterEach(() => jest.useRealTimers());

const down = new Error('down');
const settleWith = (outcome?) =>
  outcome instanceof Error ? Promise.reject(outcome) : Promise.resolve(outcome);
const nameOf = (call: Promise<any>) =>
  call.then(
    () => 'ok',
    (error) => error.name,
  );
const after = (ms: number, value?) => new Promise((resolve) => setTimeout(resolve, ms, value));

describe('@Retry', () => {
  async function play(outcome: unknown, options = {}) {
    const times = [];
    const fn = b.retry(() => (times.push(Date.now()), settleWith(outcome)), {
      attempts: 2,
      jitter: false,
      ...options,
    });
    const call = watch(fn());
    await jest.runAllTimersAsync();
    expect(call.value).toBe(outcome);
    return times;
  }
  const asking = (value) => Object.assign(new Error(), { headers: { 'Retry-After': value } });
  const response = (value) =>
    new Response(null, { status: 503, headers: { 'retry-after': value } });
  const whenResult = ({ status }) => status >= 500;

  test.each<[unknown, object, number[]]>([
    [asking('2'), { jitter: true }, [0, 2000]],
    [asking(0), {}, [0, 0]],
    [asking(['1.5']), {}, [0, 1500]],
    [asking('Thu, 01 Jan 1970 00:00:30 GMT'), {}, [0, 30_000]],
    [asking('Thu Jan  1 00:00:30 1970'), {}, [0, 30_000]],
    [asking('Wed, 31 Dec 1969 00:00:00 GMT'), {}, [0, 0]],
    [Object.assign(new Error(), { response: response('3') }), {}, [0, 3000]],
    [response('60'), { whenResult }, [0, 60_000]],
    [response('61'), { whenResult }, [0]],
    [asking('61'), { maxDelay: 61_000 }, [0, 61_000]],
    [asking('2'), { maxDelay: 1999 }, [0]],
    [asking('2'), { delay: () => undefined }, [0, 100]],
    ...['-5', 'soon', '', '1:00:00 never'].map((text): any => [asking(text), {}, [0, 100]]),
  ])('heeds Retry-After: %#', async (outcome, options, times) => {
    expect(await play(outcome, options)).toEqual(times);
  });

  test('retries a bad result, returns the last as it is, and keeps it out of events', async () => {
    const onRetry = jest.fn();
    const events = await eventsDuring(async () => {
      expect(await play('bad', { whenResult: async () => true, onRetry })).toEqual([0, 100]);
    });
    expect([onRetry.mock.calls, JSON.stringify(events).includes('bad')]).toEqual([
      [['bad', 1, 100]],
      false,
    ]);
    expect(await play('good', { whenResult: () => false })).toHaveLength(1);
  });

  test('awaits when and onRetry', async () => {
    expect(await play(down, { when: async () => false })).toEqual([0]);
    const when = jest.fn(() => after(10, true));
    expect(await play(down, { when, onRetry: () => after(500) })).toEqual([0, 610]);
    expect(when).toHaveBeenCalledTimes(1);
  });

  test('makes no attempt for a caller who left during onRetry', async () => {
    const body = jest.fn(() => Promise.reject(down));
    watch(instanceWith(body, b.Timeout(5), b.Retry({ onRetry: () => after(10) })).m());
    await jest.runAllTimersAsync();
    expect(body).toHaveBeenCalledTimes(1);
  });
});

describe.each<[string, (fn) => any]>([
  ['@Retry', (fn) => b.retry(fn, { attempts: 2, delay: 0 })],
  ['@Hedge', (fn) => b.hedge(fn, 5)],
])('%s', (name, wrap) => {
  const post = () => new Request('http://localhost', { method: 'POST', body: 'x' });

  test.each<[string, () => any, (given) => unknown]>([
    [
      'a generator',
      function* () {
        yield 1;
      },
      (given) => [...given],
    ],
    ['a stream', () => Readable.from(['x']), (given) => given.toArray()],
    [
      'a web stream',
      () => ({ init: { body: post().body } }),
      ({ init }) => new Response(init.body).text(),
    ],
    ['a request', post, (given) => given.text()],
  ])('does not run again with %s that was used up', async (_, make, use) => {
    jest.useRealTimers();
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    const body = jest.fn(async (given) => (await use(given), Promise.reject(down)));
    await expect(wrap(body)(make())).rejects.toBe(down);
    expect(body).toHaveBeenCalledTimes(1);
    expect(warn.mock.calls).toEqual([[expect.stringMatching('a call ran only once')]]);
  });

  test('runs again with what has nothing to use up', async () => {
    const read = post();
    await read.text();
    const unread = name === '@Retry' ? [Readable.from([]), new ReadableStream(), post()] : [];
    const body = jest.fn(async () => 'ok').mockRejectedValueOnce(down);
    expect(await wrap(body)(read, new Request('http://localhost'), new Set(), ...unread)).toBe(
      'ok',
    );
  });
});

test.each<[object, boolean]>([
  [{ name: 'CanceledError' }, false],
  [{ name: 'CancelError' }, false],
  [{ code: 'ERR_CANCELED' }, false],
  [{ code: 'UND_ERR_ABORTED' }, false],
  [{ code: 'ABORT_ERR' }, false],
  [{ __CANCEL__: true }, false],
  [{ constructor: class APIUserAbortError {} }, false],
  [{ name: 'FetchError', cause: new DOMException('', 'AbortError') }, false],
  [{ name: 'TimeoutError', cause: new DOMException('', 'AbortError') }, true],
  [{ code: 'ECONNABORTED' }, true],
  [{ name: 'TransactionAbortError' }, true],
])('%j is a failure: %s', async (shape, isFailure) => {
  const body = jest.fn(settleWith);
  const subject = instanceWith(
    body,
    b.CircuitBreaker({ failures: 1 }),
    b.Retry({ delay: 0 }),
    b.Hedge(9),
  );
  await nameOf(subject.m(Object.assign(new Error(), shape)));
  expect([body.mock.calls.length, b.control(subject, 'm').stats().open]).toEqual(
    isFailure ? [6, 1] : [1, 0],
  );
});

describe('@CircuitBreaker', () => {
  /** `x` fails, `.` succeeds, `4` is a 404 and a space lets 10 ms pass. Says whether it is then open. */
  async function opens(options, script: string) {
    const fn = b.circuitBreaker(settleWith, options);
    const outcomes = { x: down, 4: Object.assign(new Error(), { status: 404 }) };
    for (const step of script)
      await (step === ' ' ? jest.advanceTimersByTime(10) : nameOf(fn(outcomes[step])));
    return b.control(fn).stats().open === 1;
  }

  test.each<[object, string, boolean]>([
    [{ rate: 0.4, minimum: 4 }, 'x.x', false],
    [{ rate: 0.4, minimum: 4 }, 'x.x.', true],
    [{ rate: 0.5, minimum: 4 }, '.x.x.x', false],
    [{ rate: 0.5, minimum: 4 }, '44xx', false],
    [{ rate: 0.5 }, 'x'.repeat(9), false],
    [{ rate: 0.5 }, 'x'.repeat(10), true],
    [{ rate: 0.5, failures: 2 }, 'x.xx', true],
    [{ rate: 0.4, minimum: 4, failures: 2 }, 'x.x.', true],
    [{ rate: 0.5, minimum: 3, window: 30 }, 'x x x', true],
    [{ rate: 0.5, minimum: 3, window: 20 }, 'x x x', false],
    [{ rate: 0.5, minimum: 2, window: 20 }, '........ . xx', true],
    [{ rate: 0.5, minimum: 2, resetAfter: 10 }, 'xx .x', false],
    [{ failures: 2, whenResult: () => true }, '..', true],
    [{ failures: 1, when: async () => false }, 'x', false],
  ])('with %j after "%s" is open: %s', async (options, script, open) => {
    expect(await opens(options, script)).toBe(open);
  });

  test.each([
    [{ rate: 1 }, RangeError],
    [{ rate: '0.5' }, TypeError],
    [{ window: 5 }, TypeError],
  ])('refuses %j', (options: any, Type) =>
    expect(() => classWith(settleWith, b.CircuitBreaker(options))).toThrow(Type),
  );

  test.each([
    ['resolve', 'ok'],
    ['reject', 'CircuitOpenError'],
  ])('lets a new probe through when one hangs, which may yet %s', async (end, expected) => {
    const { runs, work } = manual();
    const fn = b.circuitBreaker((slow) => (slow ? work() : settleWith()), {
      failures: 1,
      resetAfter: 100,
    });
    watch(fn(true));
    runs[0].reject(down);
    await jest.advanceTimersByTimeAsync(100);
    watch(fn(true));
    jest.advanceTimersByTime(99);
    await expect(fn(true)).rejects.toMatchObject({ retryAfter: 1 });
    jest.advanceTimersByTime(1);
    watch(fn(true));
    runs[1][end](down);
    await flush();
    expect([runs.length, await nameOf(fn(false))]).toEqual([3, expected]);
    runs[2].resolve();
    expect(await flush().then(() => nameOf(fn(false)))).toBe('ok');
  });

  test('is held open by isolate(), for every key, until reset()', async () => {
    const fn = b.circuitBreaker(settleWith, { key: String, failures: 1 });
    const events = await eventsDuring(async () => {
      await nameOf(fn(down));
      b.control(fn).isolate();
      jest.advanceTimersByTime(1e9);
      expect([await nameOf(fn('new')), b.control(fn).stats().open]).toEqual([
        'CircuitOpenError',
        1,
      ]);
      b.control(fn).reset();
    });
    expect(events.map(({ type }) => type)).toEqual(['open', 'open', 'refuse', 'close', 'close']);
    expect([b.control(fn).stats().keys, await nameOf(fn(down))]).toEqual([0, 'Error']);
  });
});

test.each<[string, (subject) => void]>([
  ['reset()', (subject) => (b.control(subject, 'm').reset(), b.control(subject, 'm').clear())],
  ['resetAll()', b.resetAll],
])('%s closes circuits and forgets windows', async (_, reset) => {
  const limit = b.RateLimit({ limit: 2, per: 1e6, scope: 'class' });
  const subject = instanceWith(settleWith, b.Memoize, limit, b.CircuitBreaker({ failures: 1 }));
  await subject.m('kept');
  await nameOf(subject.m(down));
  b.control(subject, 'm').isolate();
  const waiting = subject.m('waiting');
  reset(subject);
  expect([await waiting, await subject.m('new'), jest.getTimerCount()]).toEqual([
    'waiting',
    'new',
    0,
  ]);
  reset(subject);
  expect([await subject.m('kept'), b.control(subject, 'm').stats().hits]).toEqual(['kept', 0]);
});

test('@Fallback awaits when', async () => {
  const fn = b.fallback(settleWith, () => 'instead', { when: async (error) => error === down });
  expect([await fn(down), await nameOf(fn(new TypeError()))]).toEqual(['instead', 'TypeError']);
});

describe('@Hedge', () => {
  function setUp(options?) {
    const { runs, work } = manual();
    const signals: AbortSignal[] = [];
    const fn = b.hedge(() => (signals.push(b.currentSignal()), work()), 10, options);
    return { runs, fn, call: watch(fn()), aborted: () => signals.map(({ aborted }) => aborted) };
  }

  test.each([0, 1, 2])('starts a run every ms, and run %d wins', async (winner) => {
    const { runs, fn, call, aborted } = setUp({ attempts: 3 });
    const counts = [9, 1, 10, 100].map((ms) => (jest.advanceTimersByTime(ms), runs.length));
    runs[winner].resolve('won');
    await flush();
    expect([counts, call.value]).toEqual([[1, 2, 3, 3], 'won']);
    expect(aborted()).toEqual([0, 1, 2].map((run) => run !== winner));
    expect(b.control(fn).stats()).toMatchObject({ runs: 2, pending: 0 });
  });

  test('starts the next at once after a failure, and gives the error that came last', async () => {
    const { runs, call } = setUp({ attempts: 3 });
    runs[0].reject('first');
    await jest.advanceTimersByTimeAsync(10);
    runs[2].reject('third');
    await flush();
    expect([call.state, jest.getTimerCount()]).toEqual(['pending', 0]);
    runs[1].reject('second');
    await flush();
    expect(call).toEqual({ state: 'rejected', value: 'second' });
  });

  test('aborts all its runs when the caller gives up', () => {
    const { fn, aborted } = setUp();
    jest.advanceTimersByTime(10);
    b.control(fn).cancel();
    expect(aborted()).toEqual([true, true]);
  });
});

test.each([
  { status: 504 },
  { statusCode: 408 },
  { code: 'ETIMEDOUT' },
  { name: 'RequestTimeoutException' },
  { message: 'The request timed out.' },
])('an error with %j is a failure, though an abort caused it', async (fields) => {
  const cause = new DOMException('', 'AbortError');
  const gatewayTimeout = Object.assign(new Error('upstream', { cause }), fields);
  const body = jest.fn(() => Promise.reject(gatewayTimeout));
  await expect(b.retry(body, { delay: 0 })()).rejects.toBe(gatewayTimeout);
  expect(body).toHaveBeenCalledTimes(3);
});

test('retries that `when` asked for are heard to run out', async () => {
  const types = [];
  const stop = b.onEvent(({ type }) => type !== 'ran' && types.push(type), { detailed: true });
  await nameOf(b.retry(() => Promise.reject({ status: 409 }), { delay: 0, when: () => true })());
  stop();
  expect(types).toEqual(['retry', 'retry', 'exhausted']);
});

test('a delay that is no number is warned of, and the usual backoff follows', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation();
  const times = [];
  watch(
    b.retry(() => settleWith((times.push(Date.now()), down)), {
      delay: () => '5s',
      jitter: false,
    })(),
  );
  await jest.runAllTimersAsync();
  expect(times).toEqual([0, 100, 300]);
  expect(warn.mock.calls).toEqual([[expect.stringMatching('delay gave no number')]]);
});

test('the Response on an error that is retried can still be read', async () => {
  const error = Object.assign(new Error('down'), { response: new Response('why') });
  await nameOf(b.retry(() => Promise.reject(error), { delay: 0 })());
  expect(await error.response.text()).toBe('why');
});

test('a socket, or a proxy that has every method, is not used up by an attempt', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation();
  const remote = new Proxy({}, { get: (_, name) => (name === 'then' ? undefined : () => {}) });
  const body = jest.fn((_connection: Socket) => Promise.reject(down));
  const socket = new Socket();
  await nameOf(b.retry((given: Socket) => body(given.resume()), { delay: 0 })(socket));
  for (const resource of [socket, remote]) b.once(() => resource)();
  expect([body.mock.calls.length, warn.mock.calls]).toEqual([3, []]);
});
