import * as b from 'bedeck';
import { classWith, eventsDuring, finished, flush, instanceWith, manual, watch } from '../support';

beforeEach(() => jest.useFakeTimers({ now: 0 }));
afterEach(() => jest.useRealTimers());

const http = (shape: object) => Object.assign(new Error('http'), shape);
const rejectWith = (error?) => (error ? Promise.reject(error) : Promise.resolve('ok'));
const nameOf = (call: Promise<any>) => call.catch((error) => error.name);

test('@Timeout names member and limit, and reports a late failure', async () => {
  const { runs, work } = manual();
  const onError = jest.fn();
  const call = watch(instanceWith(work, b.Timeout(50, { onError }), b.Mutex).m());
  await jest.advanceTimersByTimeAsync(50);
  expect(call.value).toEqual(new b.TimeoutError('@Timeout on Subject.m: no answer within 50 ms.'));
  runs[0].reject('late');
  await flush();
  expect(onError.mock.calls).toEqual([['late']]);
});

describe('@Retry', () => {
  const timesOf = async (options) => {
    const times = [];
    const call = watch(b.retry(() => Promise.reject(times.push(Date.now())), options)());
    await jest.runAllTimersAsync();
    expect(call).toEqual({ state: 'rejected', value: times.length });
    return times;
  };

  test.each([
    [{ jitter: false }, [0, 100, 300]],
    [{ jitter: false, attempts: 4, delay: 10, factor: 3, maxDelay: 50 }, [0, 10, 40, 90]],
    [{ jitter: false, delay: (attempt) => (attempt === 1 ? 7 : undefined) }, [0, 7, 207]],
    [{ delay: (_, error) => error * 1000 }, [0, 1000, 3000]],
    [{ delay: 0 }, [0, 0, 0]],
    [{ when: () => false }, [0]],
    [1, [0]],
  ])('waits as %j says', async (options, times) => expect(await timesOf(options)).toEqual(times));

  test('jitter shortens a wait by up to half', async () => {
    jest.spyOn(Math, 'random').mockReturnValueOnce(0.999999).mockReturnValueOnce(0);
    expect(await timesOf({})).toEqual([0, 51, 251]);
  });

  test('tells onRetry and the listeners, whatever onRetry does', async () => {
    const onRetry = jest.fn(() => JSON.parse('{'));
    const events = await eventsDuring(() => timesOf({ attempts: 2, jitter: false, onRetry }));
    expect(onRetry.mock.calls).toEqual([[1, 1, 100]]);
    expect(events).toMatchObject([{ type: 'retry', attempt: 1, delay: 100 }, { type: 'error' }]);
  });

  test('beneath a timeout, makes no further attempt', async () => {
    const body = jest.fn(() => Promise.reject(new Error()));
    const call = nameOf(instanceWith(body, b.Timeout(10), b.Retry(9)).m());
    expect([await finished(call), body.mock.calls.length, jest.getTimerCount()]).toEqual([
      'TimeoutError',
      1,
      0,
    ]);
  });

  test('above a timeout, gives each attempt its own limit and signal', async () => {
    const signals = [];
    const body = () => (signals.push(b.currentSignal()) < 2 ? new Promise(() => {}) : 'ok');
    expect(await finished(instanceWith(body, b.Retry, b.Timeout(10)).m())).toBe('ok');
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, false]);
  });
});

test.each([
  [http({ status: 404 }), false],
  [http({ statusCode: 400 }), false],
  [http({ status: 'failed', response: { status: 499 } }), false],
  [new b.AbortError(), false],
  [new DOMException('', 'AbortError'), false],
  [new b.CircuitOpenError(), false],
  [http({ status: 408 }), true],
  [http({ status: 429 }), true],
  [http({ status: 503 }), true],
  [new b.TimeoutError(), true],
])('by default %o is retried and counted: %s', async (error, acts) => {
  const body = jest.fn(rejectWith);
  await b
    .retry(body, { attempts: 2, delay: 0 })(error)
    .catch(() => {});
  expect(body).toHaveBeenCalledTimes(acts ? 2 : 1);
  const guarded = b.circuitBreaker(rejectWith, { failures: 1 });
  await guarded(error).catch(() => {});
  expect(await nameOf(guarded())).toBe(acts ? 'CircuitOpenError' : 'ok');
});

describe('@CircuitBreaker', () => {
  const down = new Error();

  test('opens after failures in a row, then lets one probe through', async () => {
    const fn = b.circuitBreaker(rejectWith, { failures: 2, resetAfter: 100 });
    const events = await eventsDuring(async () => {
      for (const error of [down, undefined, down, down]) await fn(error).catch(() => {});
      jest.advanceTimersByTime(60);
      await expect(fn()).rejects.toMatchObject({ name: 'CircuitOpenError', retryAfter: 40 });
      jest.advanceTimersByTime(40);
      expect(await Promise.all([fn(down), fn()].map(nameOf))).toEqual([
        'Error',
        'CircuitOpenError',
      ]);
      expect(b.control(fn).stats()).toMatchObject({ open: 1, refused: 2 });
      jest.advanceTimersByTime(100);
      await fn(http({ status: 404 })).catch(() => {});
      expect(await Promise.all([fn(), fn()])).toEqual(['ok', 'ok']);
    });
    const changes = events.map(({ type }) => type).filter((type) => type !== 'refuse');
    expect(changes).toEqual(['open', 'half-open', 'open', 'half-open', 'close']);
    expect(b.control(fn).stats().keys).toBe(0);
  });

  test('ignores the success of a call from before it opened', async () => {
    const { runs, work } = manual();
    const fn = b.circuitBreaker(work, { failures: 1 });
    [fn(), fn()].map(watch);
    runs[0].reject(down);
    runs[1].resolve();
    await flush();
    expect(await nameOf(fn())).toBe('CircuitOpenError');
  });

  test.each([
    ['beneath', [b.CircuitBreaker({ failures: 1 }), b.Timeout(10)], 'CircuitOpenError'],
    ['above', [b.Timeout(10), b.CircuitBreaker({ failures: 1 })], 'TimeoutError'],
  ])('with a timeout %s', async (_, decorators, expected) => {
    const subject = instanceWith(manual().work, ...decorators);
    await finished(nameOf(subject.m()));
    expect(await finished(nameOf(subject.m()))).toBe(expected);
  });

  test('lets another probe through if the first is given up on', async () => {
    const { runs, work } = manual();
    const fn = b.circuitBreaker(work, { failures: 1, resetAfter: 0 });
    watch(fn());
    runs[0].reject(down);
    await flush();
    await finished(nameOf(b.timeout(fn, 10)()));
    fn();
    expect(runs).toHaveLength(3);
  });

  test('remembers at most 10,000 failing keys', async () => {
    const fn = b.circuitBreaker((_id) => Promise.reject(down), { key: (id) => id });
    for (let id = 0; id < 10_010; id++) await fn(id).catch(() => {});
    expect(b.control(fn).stats().keys).toBe(10_000);
  });
});

test('@Fallback supplies a result for the errors it is meant for', async () => {
  const handler = (error, given) => `${error} for ${given}`;
  const fn = b.fallback(rejectWith, handler, { when: (error) => error !== 'fatal' });
  expect([await fn(), await fn('x'), b.control(fn).stats().fallbacks]).toEqual([
    'ok',
    'x for x',
    1,
  ]);
  await expect(fn('fatal')).rejects.toBe('fatal');
  expect(b.fallback(JSON.parse, () => 'sync')('{')).toBe('sync');
});

describe('@RateLimit', () => {
  test('keeps to the limit in every window', async () => {
    const starts = [];
    const fn = b.rateLimit(() => starts.push(Date.now()), { limit: 2, per: 100, maxQueue: 3 });
    fn();
    await jest.advanceTimersByTimeAsync(90);
    const calls = [fn(), fn(), fn(), fn(), fn()].map(watch);
    await jest.runAllTimersAsync();
    expect([starts, calls[4].value.name]).toEqual([[0, 90, 100, 190, 200], 'QueueFullError']);
    jest.advanceTimersByTime(100);
    expect(b.control(fn).stats().keys).toBe(0);
  });

  test('may reject, per key, saying when to retry, even if the clock goes back', async () => {
    const fn = b.rateLimit((_id) => 1, { limit: 1, per: 100, onLimit: 'reject', key: (id) => id });
    await Promise.all([fn('a'), fn('b')]);
    jest.advanceTimersByTime(30);
    await expect(fn('a')).rejects.toMatchObject({ name: 'RateLimitError', retryAfter: 70 });
    jest.setSystemTime(-1e6);
    await expect(fn('a')).rejects.toMatchObject({ retryAfter: 70 });
  });

  test('needs limit and per', () => {
    expect(() => classWith(rejectWith, b.RateLimit({ limit: 1 } as any))).toThrow('per must be');
  });
});

test('a callback that throws is reported, and the real error still arrives', async () => {
  const faulty = () => JSON.parse('{');
  const error = new Error('real');
  const events = await eventsDuring(async () => {
    await expect(
      finished(b.retry(rejectWith, { attempts: 2, when: faulty, delay: faulty })(error)),
    ).rejects.toBe(error);
    await expect(b.fallback(rejectWith, () => 1, { when: faulty })(error)).rejects.toBe(error);
  });
  expect(events.map(({ type }) => type)).toEqual(['error', 'error', 'retry', 'error']);
});

test('calls that a queue turns away do not open the circuit', async () => {
  const subject = instanceWith(
    rejectWith,
    b.CircuitBreaker({ failures: 2 }),
    b.Mutex({ maxQueue: 0 }),
  );
  await Promise.allSettled([1, 2, 3, 4].map(() => subject.m()));
  expect(await subject.m()).toBe('ok');
});

test("a timeout above reaches a fallback handler's signal", async () => {
  let signal: AbortSignal;
  const handler = () => ((signal = b.currentSignal()), new Promise(() => {}));
  await finished(
    nameOf(instanceWith(() => JSON.parse('{'), b.Timeout(5), b.Fallback(handler)).m()),
  );
  expect(signal.aborted).toBe(true);
});

test('a rejection without a reason is retried', async () => {
  const body = jest.fn(async () => 'ok').mockRejectedValueOnce(undefined);
  expect(await finished(b.retry(body)())).toBe('ok');
});

test('an async onRetry that fails is reported, and the retry goes ahead', async () => {
  const failure = new Error('log is down');
  const body = jest.fn(async () => 'ok').mockRejectedValueOnce(new Error());
  const fn = b.retry(body, { onRetry: () => Promise.reject(failure) });
  const events = await eventsDuring(async () => expect(await finished(fn())).toBe('ok'));
  expect(events).toContainEqual(expect.objectContaining({ error: failure }));
});

test('a call that onRetry cancels leaves no timer', async () => {
  const fn = b.retry(() => rejectWith(new Error()), { onRetry: () => b.control(fn).cancel() });
  expect([await nameOf(fn()), jest.getTimerCount()]).toEqual(['AbortError', 0]);
});
