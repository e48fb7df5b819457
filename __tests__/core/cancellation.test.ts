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
