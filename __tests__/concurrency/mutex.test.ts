import * as b from 'bedeck';
import { classWith, flush, instanceWith, manual, watch } from '../support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const started = (runs) => runs.map(({ args }) => args[0]);

test('slots are given in order, at once when free, and a failure harms nobody else', async () => {
  const { runs, work } = manual();
  const fn = b.concurrency(work, 2);
  const calls = [1, 2, 3, 4].map((id) => watch(fn(id)));
  expect(started(runs)).toEqual([1, 2]);
  expect(b.control(fn).stats()).toMatchObject({ running: 2, queued: 2, pending: 4 });
  runs[1].reject('failed');
  runs[0].resolve('one');
  await Promise.resolve();
  fn(5);
  await flush();
  expect(started(runs)).toEqual([1, 2, 3, 4]);
  expect(calls.map(({ value }) => value)).toEqual(['one', 'failed', undefined, undefined]);
});

test('a key has its own lock, which goes with its last call', async () => {
  const { runs, work } = manual();
  const fn = b.mutex(work, { key: (user) => user });
  ['a', 'b', 'a'].forEach((id) => fn({ id }));
  expect(runs).toHaveLength(2);
  for (let index = 0; index < 3; index++) await flush().then(runs[index].resolve).then(flush);
  expect(b.control(fn).stats()).toMatchObject({ keys: 0, pending: 0 });
});

test('a name makes methods share a lock, down a class hierarchy but not across instances', () => {
  const { runs, work } = manual();
  class Account {
    @b.Mutex({ name: 'balance' }) deposit() {
      return work('deposit');
    }
  }
  class Savings extends Account {
    @b.Mutex({ name: 'balance' }) withdraw() {
      return work('withdraw');
    }
  }
  const account = new Savings();
  account.deposit();
  account.withdraw();
  new Savings().withdraw();
  expect(started(runs)).toEqual(['deposit', 'withdraw']);
  const mismatch = () =>
    b.Concurrency(2, { name: 'balance' })(Savings.prototype, 'x', { value: work });
  expect(mismatch).toThrow('the same limit, scope and use of key as @Mutex on Account.deposit');
  expect(() => b.mutex(work, { name: 'x' })).toThrow('a name is for methods of a class');
});

test('maxQueue and queueTimeout bound the wait', async () => {
  const { runs, work } = manual();
  const fn = b.mutex(work, { maxQueue: 1, queueTimeout: 10 });
  const calls = [1, 2, 3].map((id) => watch(fn(id)));
  await jest.advanceTimersByTimeAsync(10);
  expect(calls.map(({ value }) => value?.name)).toEqual([
    undefined,
    'TimeoutError',
    'QueueFullError',
  ]);
  const served = watch(fn(4));
  runs[0].resolve();
  await jest.advanceTimersByTimeAsync(100);
  expect([started(runs), served.state]).toEqual([[1, 4], 'pending']);
});

test.each([
  ['above', [b.Timeout(10), b.Mutex]],
  ['beneath', [b.Mutex, b.Timeout(10)]],
  ['above, with layers between', [b.Timeout(10), b.Mutex, b.SingleFlight, b.Retry]],
])('with a timeout %s, the lock is held until the method really ends', async (_, decorators) => {
  const { runs, work } = manual();
  const subject = instanceWith(work, ...decorators);
  const first = watch(subject.m(1));
  await jest.advanceTimersByTimeAsync(10);
  watch(subject.m(2));
  await flush();
  expect([first.value.name, started(runs)]).toEqual(['TimeoutError', [1]]);
  runs[0].resolve();
  await flush();
  expect(started(runs)).toEqual([1, 2]);
});

test('a call that times out in the queue never runs', async () => {
  const { runs, work } = manual();
  const subject = instanceWith(work, b.Timeout(10), b.Mutex);
  [1, 2].forEach((id) => watch(subject.m(id)));
  await jest.advanceTimersByTimeAsync(10);
  runs[0].resolve();
  await flush();
  expect(started(runs)).toEqual([1]);
});

test('dispose withdraws only its own calls from a shared lock', async () => {
  const { runs, work } = manual();
  const Subject = classWith(work, b.Mutex({ scope: 'class' }));
  const [stays, leaves] = [new Subject(), new Subject()];
  [stays.m(1), leaves.m(2), stays.m(3)].map(watch);
  b.dispose(leaves);
  runs[0].resolve();
  await flush();
  expect(started(runs)).toEqual([1, 3]);
});

test('slots that are freed while waiters start are not lost', async () => {
  const { runs, work } = manual();
  const fn = b.concurrency(b.debounce(work, 5, { superseded: 'never' }), 2);
  for (const id of ['first', 'second']) await (fn(id), jest.advanceTimersByTimeAsync(5));
  for (let id = 0; id < 8; id++) fn(id);
  runs.forEach((run) => run.resolve());
  await jest.advanceTimersByTimeAsync(50);
  runs[2].resolve();
  await flush();
  expect([started(runs), b.control(fn).stats().running]).toEqual([['first', 'second', 7], 0]);
});
