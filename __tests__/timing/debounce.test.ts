import { AsyncLocalStorage } from 'node:async_hooks';
import * as b from 'bedeck';
import fc from 'fast-check';
import lodash from 'lodash';
import {
  classWith,
  flush,
  instanceWith,
  isCollected,
  manual,
  unhandledDuring,
  watch,
} from '../support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const echo = async (value?) => value;

test.each(['debounce', 'throttle'])('%s times its runs as lodash does', (name) => {
  const edges = fc.constantFrom(
    {},
    { leading: true },
    { leading: false },
    { leading: true, trailing: false },
  );
  const maxWait = fc.record({ maxWait: fc.nat(40) }, { requiredKeys: [] });
  const step = fc.record({ gap: fc.nat(25), key: fc.nat(1) });
  const steps = fc.array(step, { maxLength: 30, size: 'max' });
  const _ = lodash.runInContext({ Date, setTimeout, clearTimeout });
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 20 }),
      edges,
      maxWait,
      steps,
      (ms, edge, limit, calls) => {
        const options = { ...edge, ...(name === 'debounce' && limit) };
        const [ours, theirs] = [
          [[], []],
          [[], []],
        ];
        const logTo = (logs) => (key, id) => void logs[key].push([Date.now(), id]);
        const fn = b[name](logTo(ours), ms, { ...options, key: (key) => key });
        const references = [0, 1].map(() => _[name](logTo(theirs), ms, options));
        calls.forEach(({ gap, key }, id) => {
          jest.advanceTimersByTime(gap);
          fn(key, id);
          references[key](key, id);
        });
        jest.runAllTimers();
        expect(ours).toEqual(theirs);
      },
    ),
    { seed: 3, numRuns: 1500 },
  );
});

test('a call that finds its timer overdue runs at once, as in lodash', () => {
  const body = jest.fn();
  const fn = b.throttle(body, 10);
  [1, 2].forEach((id) => fn(id));
  jest.setSystemTime(Date.now() + 10);
  fn(3);
  expect([body.mock.calls.flat(), jest.getTimerCount()]).toEqual([[1, 3], 0]);
});

test('calls get the result of the run that served them', async () => {
  const fn = b.throttle(echo, 10);
  const calls = [fn(1), fn(2), fn(3)];
  jest.advanceTimersByTime(10);
  expect(await Promise.all(calls)).toEqual([1, 3, 3]);
});

test('a call that no later run will serve gets the latest result', async () => {
  const fn = b.debounce(echo, 10, { leading: true, trailing: false });
  expect([await Promise.all([fn(1), fn(2)]), await fn(3)]).toEqual([[1, 1], 1]);
  expect(jest.getTimerCount()).toBe(0);
});

test('@Throttle(Infinity) runs once and sets no timer', async () => {
  const subject = instanceWith(echo, b.Throttle(Infinity));
  subject.m(1);
  jest.advanceTimersByTime(1e12);
  const later = subject.m(2);
  expect([jest.getTimerCount(), await later]).toEqual([0, 1]);
});

test('flush() runs now, in the context of the last caller; cancel() drops', async () => {
  const context = new AsyncLocalStorage();
  const body = jest.fn(() => context.getStore());
  const fn = b.debounce(body, 10);
  const calls = ['first', 'last'].map((name) => context.run(name, fn));
  b.control(fn).flush();
  expect(body).toHaveBeenCalledTimes(1);
  expect(await Promise.all(calls)).toEqual(['last', 'last']);

  const dropped = fn();
  b.control(fn).cancel();
  expect([jest.getTimerCount(), b.control(fn).stats().keys]).toEqual([0, 0]);
  await expect(dropped).rejects.toThrow(b.AbortError);
});

describe.each([
  ['Debounce', (options) => b.Debounce(10, options)],
  ['Latest', (options) => b.Latest(options)],
])('@%s aborts a run that is overtaken', (_, Decorator) => {
  test.each([
    ['share', { state: 'fulfilled', value: 'new' }],
    ['reject', { state: 'rejected', value: expect.any(b.AbortError) }],
    ['never', { state: 'pending' }],
  ])('and with %s', async (superseded, expected) => {
    const { runs, work } = manual();
    const signals = [];
    const body = () => (signals.push(b.currentSignal()), work());
    const subject = instanceWith(body, Decorator({ superseded }));
    const calls = [0, 1].map(() => {
      const call = watch(subject.m());
      jest.advanceTimersByTime(10);
      return call;
    });
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, false]);
    runs[0].resolve('stale');
    await flush();
    runs[1].resolve('new');
    await flush();
    expect(calls).toEqual([expected, { state: 'fulfilled', value: 'new' }]);
    expect(b.control(subject, 'm').stats()).toMatchObject({ pending: 0, keys: 0 });
  });
});

test('a throttled run is not aborted by the next', async () => {
  const signals = [];
  const fn = b.throttle(() => (signals.push(b.currentSignal()), new Promise(() => {})), 10);
  [1, 2].forEach(() => fn());
  jest.advanceTimersByTime(10);
  expect(signals.map(({ aborted }) => aborted)).toEqual([false, false]);
});

test('overtaken fire-and-forget calls do not crash', async () => {
  const subject = instanceWith(
    echo,
    b.MapErrors(() => new Error()),
    b.Retry,
    b.Latest,
  );
  expect(await unhandledDuring(() => [subject.m(1), subject.m(2)])).toEqual([]);
});

test("'never' leaves nothing behind in the layers above", async () => {
  const decorators = [b.Timeout(100), b.Concurrency(2), b.Debounce(10, { superseded: 'never' })];
  const subject = instanceWith(echo, ...decorators);
  const argument = new WeakRef({});
  const calls = [watch(subject.m(argument.deref())), watch(subject.m(2)), watch(subject.m(3))];
  await jest.advanceTimersByTimeAsync(10);
  expect(calls.map(({ state }) => state)).toEqual(['pending', 'pending', 'fulfilled']);
  expect(b.control(subject, 'm').stats()).toMatchObject({ pending: 0, running: 0, keys: 0 });
  expect([jest.getTimerCount(), await isCollected(argument)]).toEqual([0, true]);
});

test('a long chain of shared overtaking keeps the stack flat', async () => {
  const fn = b.latest(echo, { superseded: 'share' });
  const calls = Array.from({ length: 20_000 }, (_, index) => fn(index));
  expect(await calls[0]).toBe(19_999);
});

test('a disposed instance takes its arguments out of a shared debounce', async () => {
  const Subject = classWith(echo, b.Debounce(10, { scope: 'class' }));
  const [stays, leaves] = [new Subject(), new Subject()];
  const calls = [watch(stays.m('stays')), watch(leaves.m('leaves'))];
  b.dispose(leaves);
  await jest.advanceTimersByTimeAsync(10);
  expect(calls.map(({ value }) => value.name ?? value)).toEqual(['stays', 'AbortError']);
});

test('explain flags sharing without a key', () => {
  class Search {
    @b.Debounce(10) shared(_term) {}
    @b.Debounce(10, { key: (term) => term }) keyed(_term) {}
    @b.Debounce(10) plain() {}
    @b.Latest async latest(_term) {}
  }
  expect(b.explain(Search).match(/Warning: \w+/g)).toEqual(['Warning: shared']);
});

test('a method that could never run is refused', () => {
  expect(() => classWith(echo, b.Debounce(1, { trailing: false }))).toThrow('would never run');
});

test('a SignatureDebouncer runs the last function of each signature', async () => {
  const { debouncer } = b;
  const calls = [
    debouncer.run(() => 'a1', { id: 'a' }),
    debouncer.run(() => 'b', { id: 'b' }, 5),
    debouncer.run(() => 'a2', { id: 'a' }),
    debouncer.run(() => 'c1', 'c'),
    debouncer.run(() => 'c2', 'c', 5, { fireNow: true }),
    debouncer.run(() => 'd', 'd'),
  ].map(watch);
  debouncer.cancel('d');
  debouncer.cancel('unknown');
  const seen = () => calls.map(({ value }) => value?.name ?? value);
  await jest.advanceTimersByTimeAsync(999);
  expect(seen()).toEqual([undefined, 'b', undefined, 'c2', 'c2', 'AbortError']);
  await jest.advanceTimersByTimeAsync(1);
  expect([seen().slice(0, 3), jest.getTimerCount()]).toEqual([['a2', 'b', 'a2'], 0]);
  expect(() => new b.SignatureDebouncer().run(echo, 1, -1)).toThrow(RangeError);
});

test('a time that is a hair above a whole number works', async () => {
  jest.setSystemTime(1.8e12);
  const fn = b.throttle(echo, 0.1 * 3 * 1000, { trailing: false });
  const calls = [1, 2, 3].map((id) => (jest.advanceTimersByTime(200), fn(id)));
  expect(await Promise.all(calls)).toEqual([1, 1, 3]);
});

test('a throttle still holds when its run was given up on', async () => {
  const { runs, work } = manual();
  const subject = instanceWith(work, b.Timeout(5), b.Throttle(Infinity));
  watch(subject.m());
  jest.advanceTimersByTime(5);
  await expect(subject.m()).rejects.toThrow(b.AbortError);
  expect(runs).toHaveLength(1);
});

test('a keyed debounce lets go of a key with its last call', async () => {
  const fn = b.debounce((_key) => {}, 10, { key: (key) => key });
  const key = new WeakRef(() => {});
  fn(key.deref());
  await jest.advanceTimersByTimeAsync(10);
  expect(await isCollected(key)).toBe(true);
});
