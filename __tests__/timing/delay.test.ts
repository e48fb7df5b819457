import { control, currentSignal, defer, delay, dispose, Interval, interval } from 'bedeck';
import { flush, instanceWith, manual, watch } from '../support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

test('@Delay runs every call after its time, even a very long one', () => {
  const body = jest.fn();
  const fn = delay(body, 2 ** 31 + 10);
  [1, 2].forEach((id) => fn(id));
  jest.advanceTimersByTime(2 ** 31 + 9);
  expect(control(fn).stats()).toMatchObject({ queued: 2 });
  jest.advanceTimersByTime(1);
  expect(body.mock.calls).toEqual([[1], [2]]);
});

test('@Defer waits for the stack to clear, or for flush()', () => {
  const body = jest.fn();
  const fn = defer(body);
  fn();
  expect(body).not.toHaveBeenCalled();
  control(fn).flush();
  expect([body.mock.calls.length, jest.getTimerCount()]).toEqual([1, 0]);
});

describe('@Interval', () => {
  test('repeats while allowed, and gives the last result', async () => {
    let runs = 0;
    const call = interval(
      (_limit) => ++runs,
      10,
      (limit) => runs < limit,
    )(3);
    jest.advanceTimersByTime(29);
    expect(runs).toBe(2);
    jest.advanceTimersByTime(100);
    expect([await call, runs, jest.getTimerCount()]).toEqual([3, 3, 0]);
  });

  test('never overlaps runs, even across a restart, and ends on an error', async () => {
    const { runs, work } = manual();
    let signal: AbortSignal;
    const fn = interval((id) => ((signal = currentSignal()), work(id)), 10);
    const first = watch(fn('first'));
    await jest.advanceTimersByTimeAsync(100);
    const second = watch(fn('second'));
    await jest.advanceTimersByTimeAsync(100);
    expect([runs.length, signal.aborted, first.value.name]).toEqual([1, true, 'AbortError']);
    runs[0].resolve();
    await jest.advanceTimersByTimeAsync(10);
    runs[1].reject('failed');
    await flush();
    expect([runs[1].args, second.value, jest.getTimerCount()]).toEqual([['second'], 'failed', 0]);
    expect(control(fn).stats()).toMatchObject({ pending: 0, keys: 0, runs: 2 });
  });

  test('keeps one repetition per key, until disposed', () => {
    const body = jest.fn();
    const subject = instanceWith(body, Interval(10, { key: (id: string) => id }));
    ['a', 'b', 'a'].forEach((id) => subject.m(id));
    jest.advanceTimersByTime(10);
    dispose(subject);
    expect([body.mock.calls.flat().sort(), jest.getTimerCount()]).toEqual([['a', 'b'], 0]);
  });
});
