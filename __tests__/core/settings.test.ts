import * as b from 'bedeck';
import { classWith, finished, flush, instanceWith, manual, watch } from '../support';

beforeEach(() => jest.useFakeTimers({ now: 0 }));
afterEach(() => jest.useRealTimers());

/** What happens when some calls overlap, and their runs are slow and often fail. */
async function trace(subject, log: unknown[]) {
  const start = Date.now();
  for (const [id, gap] of [0, 0, 0, 3, 3, 3, 12, 25, 25, 25, 70, 0].entries()) {
    if (gap) await flush().then(() => jest.advanceTimersByTimeAsync(gap));
    const note = (outcome) => log.push([id, Date.now() - start, outcome.name ?? outcome]);
    Promise.resolve(subject.m([id % 3])).then(note, note);
  }
  await flush().then(() => jest.advanceTimersByTimeAsync(400));
  b.dispose(subject);
  await flush();
  return log;
}

function traceWith(decorator, value: unknown) {
  const log = [];
  let runs = 0;
  const body = (items) => {
    const run = runs++;
    return new Promise((resolve, reject) =>
      setTimeout(() => (run % 7 > 2 ? reject(new Error()) : resolve(items.map(() => run))), 8),
    );
  };
  return trace(Object.assign(instanceWith(body, decorator), { value }), log);
}

const quiet = { onError() {} };
const steady = { jitter: false, delay: 2 };

test.each<[string, (n: any) => unknown, number, number]>([
  ['Timeout', (n) => b.Timeout(n, quiet), 5, 50],
  ['Hedge', (n) => b.Hedge(n, quiet), 2, 50],
  ['Hedge attempts', (n) => b.Hedge(2, { attempts: n, ...quiet }), 1, 3],
  ['Delay', (n) => b.Delay(n), 5, 50],
  ['Interval', (n) => b.Interval(n), 5, 50],
  ['Debounce', (n) => b.Debounce(n, quiet), 5, 50],
  ['Debounce maxWait', (n) => b.Debounce(30, { maxWait: n, ...quiet }), 30, 90],
  ['Throttle', (n) => b.Throttle(n), 5, 50],
  ['Concurrency', (n) => b.Concurrency(n), 1, 3],
  ['a named Concurrency', (n) => b.Concurrency(n, { name: 'n' }), 1, 3],
  ['maxQueue', (n) => b.Mutex({ maxQueue: n }), 0, 3],
  ['queueTimeout', (n) => b.Mutex({ queueTimeout: n }), 5, 50],
  ['limit', (n) => b.RateLimit({ limit: n, per: 10 }), 1, 3],
  ['per', (n) => b.RateLimit({ limit: 1, per: n, onLimit: 'reject' }), 5, 50],
  ['maxSize', (n) => b.Batch({ maxSize: n }), 1, 3],
  ['wait', (n) => b.Batch({ wait: n }), 5, 50],
  ['attempts', (n) => b.Retry({ attempts: n, ...steady }), 1, 3],
  ['factor', (n) => b.Retry({ factor: n, ...steady }), 1, 9],
  ['maxDelay', (n) => b.Retry({ maxDelay: n, jitter: false }), 5, 50],
  ['failures', (n) => b.CircuitBreaker({ failures: n }), 1, 9],
  ['resetAfter', (n) => b.CircuitBreaker({ failures: 1, resetAfter: n }), 5, 500],
  ['rate', (n) => b.CircuitBreaker({ rate: n, minimum: 2 }), 0.1, 0.9],
  ['minimum', (n) => b.CircuitBreaker({ rate: 0.1, minimum: n }), 2, 50],
  ['window', (n) => b.CircuitBreaker({ rate: 0.1, minimum: 4, window: n }), 1, 500],
  ['max', (n) => b.Memoize({ max: n }), 1, 9],
  ['stale', (n) => b.PromiseCache({ ttl: 1, stale: n, ...quiet }), 1, 500],
  ['staleIfError', (n) => b.PromiseCache({ ttl: 1, staleIfError: n, ...quiet }), 1, 500],
])('%s may be a function of the instance, which may give text', async (_, Decorator, n, other) => {
  const literal = await traceWith(Decorator(n), undefined);
  const read = jest.fn((self) => self.value);
  expect(await traceWith(Decorator(read), ` ${n}`)).toEqual(literal);
  expect(read).toHaveBeenCalledTimes(1);
  expect(await traceWith(Decorator(read), other)).not.toEqual(literal);
});

test("it is read at each owner's first call, and no sooner", async () => {
  const read = jest.fn(function (this: any, self) {
    return this === self && self.ms;
  });
  const Subject = classWith(manual().work, b.Timeout(read));
  const [fast, slow] = [5, 50].map((ms) => Object.assign(new Subject(), { ms }));
  b.explain(fast);
  b.control(fast, 'm').cancel();
  expect(read).not.toHaveBeenCalled();
  const calls = [fast.m(), ((fast.ms = 500), fast.m()), slow.m()].map(watch);
  await jest.advanceTimersByTimeAsync(5);
  expect(calls.map(({ state }) => state)).toEqual(['rejected', 'rejected', 'pending']);
});

test("with scope: 'class', or a store, the first caller decides for all", async () => {
  for (const shared of [{ scope: 'class' as const }, { store: new Map() }]) {
    const Subject = classWith(() => ({}), b.Memoize({ max: (self: any) => self.max, ...shared }));
    const [one, nine] = [1, 9].map((max) => Object.assign(new Subject(), { max }));
    [one, nine, nine].forEach((subject, id) => subject.m(id));
    expect(b.control(nine, 'm').stats().size).toBe(1);
  }
});

test.each([
  [-1, RangeError],
  ['-1', RangeError],
  ['5s', TypeError],
  ['', TypeError],
  [undefined, TypeError],
  [null, TypeError],
  [Promise.resolve(5), TypeError],
])('%p is refused like a literal, and asked for again', async (value, Type) => {
  for (const decorator of [b.Debounce, b.Timeout, (max) => b.PromiseCache({ max }), b.Retry]) {
    const body = jest.fn(async () => 'ok');
    const subject = Object.assign(
      instanceWith(
        body,
        decorator((self) => self.value),
      ),
      { value },
    );
    const refusal = subject.m();
    await expect(refusal).rejects.toThrow(Type);
    await expect(refusal).rejects.toThrow(/^@\w+ on Subject.m: \w+ must be /);
    expect([body.mock.calls, b.control(subject, 'm').stats().pending]).toEqual([[], 0]);
    subject.value = 5;
    expect(await finished(subject.m())).toBe('ok');
  }
});

test('members that share a lock must read the same limit', async () => {
  class Jobs {
    @b.Concurrency(() => 2, { name: 'jobs' }) async a() {}
    @b.Concurrency(() => '2', { name: 'jobs' }) async b() {}
    @b.Concurrency(3, { name: 'jobs' }) async c() {}
  }
  const jobs = new Jobs();
  await Promise.all([jobs.a(), jobs.b()]);
  await expect(jobs.c()).rejects.toThrow('give lock "jobs" the same limit');
});

test('the functions of ttl and delay may give text too', async () => {
  const fn = b.memoize(() => ({}), { ttl: () => '10' });
  const first = fn();
  jest.advanceTimersByTime(9);
  expect([fn() === first, (jest.advanceTimersByTime(1), fn() === first)]).toEqual([true, false]);
  const times = [];
  watch(b.retry(() => Promise.reject(times.push(Date.now())), { delay: () => '7' })());
  await jest.runAllTimersAsync();
  expect(times).toEqual([10, 17, 24]);
});
