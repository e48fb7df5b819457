import * as b from 'bedeck';
import { classWith, flush, instanceWith, manual, watch } from '../support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const foreign =
  (wrap) =>
  (_target, _member, { value }) => ({ value: wrap(value) });

function listening() {
  const { runs, work } = manual();
  const signals: AbortSignal[] = [];
  const body = (...args) => (signals.push(b.currentSignal()), work(...args));
  return { runs, body, aborted: () => signals.map((signal) => signal.aborted) };
}

describe('currentSignal()', () => {
  test('throws outside a run, after an await, and beneath a wrapper that awaits', async () => {
    const advice = 'before its first await';
    expect(b.currentSignal).toThrow(advice);
    await expect(b.mutex(async () => (await 0, b.currentSignal()))()).rejects.toThrow(advice);
    const Awaiting = foreign((method) => async () => (await 0, method()));
    await expect(instanceWith(b.currentSignal, b.Mutex, Awaiting).m()).rejects.toThrow(advice);
  });

  test('crosses a wrapper that does not await', async () => {
    const { body, aborted } = listening();
    const Plain = foreign((method) => () => method());
    watch(instanceWith(body, b.Timeout(10), Plain, b.Mutex).m());
    jest.advanceTimersByTime(10);
    expect(aborted()).toEqual([true]);
  });

  test('belongs to the innermost run, which starts a chain of its own', () => {
    const { body, aborted } = listening();
    const [limited, hooked] = [b.mutex(body), b.before(body, () => {})];
    watch(b.timeout(() => (limited(), hooked(), body()), 10)());
    jest.advanceTimersByTime(10);
    expect(aborted()).toEqual([false, false, true]);
  });

  test('is created only if asked for', async () => {
    const created = jest.spyOn(globalThis, 'AbortController');
    await instanceWith(async () => 1, b.Retry, b.Timeout(10), b.Mutex).m();
    expect(created).not.toHaveBeenCalled();
  });
});

test.each([b.SingleFlight, b.PromiseCache, b.Memoize])(
  'a run shared by %p is aborted when all have given up, and is not joined afterwards',
  async (Shared) => {
    const { body, aborted } = listening();
    const subject = instanceWith(body, b.Timeout(10), Shared);
    watch(subject.m());
    jest.advanceTimersByTime(5);
    watch(subject.m());
    jest.advanceTimersByTime(5);
    expect(aborted()).toEqual([false]);
    jest.advanceTimersByTime(5);
    watch(subject.m());
    expect(aborted()).toEqual([true, false]);
  },
);

describe('dispose', () => {
  test('cancels what is pending, drops the caches, and later calls work', async () => {
    const { runs, body, aborted } = listening();
    const subject = instanceWith(body, b.PromiseCache, b.Mutex);
    subject.m('kept');
    runs[0].resolve();
    await flush();
    const calls = [subject.m('running'), subject.m('queued')].map(watch);
    b.dispose(subject);
    runs[1].resolve();
    subject.m('kept');
    await flush();
    expect(calls.map(({ value }) => value.name)).toEqual(['AbortError', 'AbortError']);
    expect([aborted(), runs[2].args]).toEqual([[false, true, false], ['kept']]);
  });

  test('leaves a shared run, and a shared cache, to the other instances', async () => {
    const { runs, body, aborted } = listening();
    const Subject = classWith(body, b.PromiseCache({ scope: 'class' }), b.Retry);
    const [first, second] = [new Subject(), new Subject()];
    const calls = [first.m(1), second.m(1), first.m(2)].map(watch);
    b.dispose(first);
    expect(aborted()).toEqual([false, true]);
    runs[0].resolve('shared');
    await flush();
    b.dispose(second);
    expect([calls[1].value, await first.m(1)]).toEqual(['shared', 'shared']);
  });

  test('stops a background refresh, and takes a function form', async () => {
    const { runs, body, aborted } = listening();
    const subject = instanceWith(body, b.PromiseCache({ ttl: 1, stale: 100 }));
    subject.m();
    runs[0].resolve();
    await jest.advanceTimersByTimeAsync(1);
    subject.m();
    const fn = b.singleFlight(body);
    fn();
    [subject, fn].forEach(b.dispose);
    expect(aborted()).toEqual([false, true, true]);
  });
});

test('a signal that is first asked for after the abort is already aborted', () => {
  const subject = instanceWith(
    () => (b.control(subject, 'm').cancel(), (signal = b.currentSignal())),
    b.Retry,
  );
  let signal: AbortSignal;
  watch(subject.m());
  expect([signal.aborted, signal.reason.name]).toEqual([true, 'AbortError']);
});

test.each<[string, () => unknown]>([
  ['Batch', () => b.Batch()],
  ['CircuitBreaker', () => b.CircuitBreaker()],
  ['Debounce', () => b.Debounce(10)],
  ['Delay', () => b.Delay(10)],
  ['Mutex', () => b.Mutex()],
  ['Throttle', () => b.Throttle(10)],
  ['Timeout', () => b.Timeout(10)],
])('@%s starts nothing for a call that was given up on above it', async (_name, decorator) => {
  const body = jest.fn();
  const late = b.Around((proceed: any) => flush().then(() => proceed([1])));
  const subject = instanceWith(body, b.Timeout(5), late, decorator());
  const call = watch(subject.m(1));
  jest.advanceTimersByTime(5);
  await flush();
  expect(jest.getTimerCount()).toBe(0);
  await jest.advanceTimersByTimeAsync(100);
  expect([call.value.name, body.mock.calls]).toEqual(['TimeoutError', []]);
});

describe('in a browser', () => {
  /** The library as it loads where there is no `process`. */
  function load(): typeof b {
    const descriptor = Object.getOwnPropertyDescriptor(globalThis, 'process');
    let library: typeof b;
    Object.defineProperty(globalThis, 'process', { value: undefined, configurable: true });
    try {
      jest.isolateModules(() => (library = jest.requireActual('bedeck')));
    } finally {
      Object.defineProperty(globalThis, 'process', descriptor);
    }
    return library;
  }
  afterEach(() => Reflect.deleteProperty(globalThis, 'Zone'));

  test("a delayed call runs in its caller's zone, if there is one", async () => {
    const log = [];
    const delayed = load().delay((name) => log.push(name), 10);
    delayed('plain');
    const Zone = { current: { run: (fn) => (log.push('enter'), fn(), log.push('leave')) } };
    Object.assign(globalThis, { Zone });
    delayed('zoned');
    Zone.current = undefined;
    await jest.advanceTimersByTimeAsync(10);
    expect(log).toEqual(['plain', 'enter', 'zoned', 'leave']);
  });

  test('a batch gathers calls until a timer fires', async () => {
    const body = jest.fn(async (items: number[]) => items);
    const subject = instanceWith(body, load().Batch());
    subject.m([1]);
    await flush();
    subject.m([2]);
    await jest.advanceTimersByTimeAsync(0);
    expect(body.mock.calls).toEqual([[[1, 2]]]);
  });

  test('a cycle of async factories is found through the container that they are given', async () => {
    const container = new (load().DIContainer)();
    container.provideFactory('a', async (own) => (await null, own.injectAsync('b')));
    container.provideFactory('b', async (own) => (await null, own.injectAsync('a')));
    await expect(container.injectAsync('a')).rejects.toThrow('"a" -> "b" -> "a"');
  });
});
