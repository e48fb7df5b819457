import * as b from 'bedeck';
import { deferred, eventsDuring, flush, instanceWith, manual, watch } from '../support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const doubling = () => jest.fn(async (items: any[], ..._rest) => items.map((item) => item * 2));

describe('@Batch', () => {
  test('merges a tick, without duplicates, and answers each caller in its order', async () => {
    const body = doubling();
    const fn = b.batch(body);
    const late = Promise.resolve()
      .then()
      .then(() => fn([4]));
    const results = await Promise.all([fn([1, 2]), fn([3, 2, 1, 3]), fn([]), late]);
    expect(results).toEqual([[2, 4], [6, 4, 2, 6], [], [8]]);
    expect(body.mock.calls).toEqual([[[1, 2, 3, 4]]]);
    expect(b.control(fn).stats()).toMatchObject({ runs: 1, keys: 0, pending: 0 });
  });

  test('keeps calls with different further arguments apart', async () => {
    const body = doubling();
    const fn = b.batch(body);
    await Promise.all([fn([1], 'a'), fn([2], 'b'), fn([3], 'a')]);
    expect(body.mock.calls).toEqual([
      [[1, 3], 'a'],
      [[2], 'b'],
    ]);
  });

  test('gathers for wait, or until maxSize or flush()', async () => {
    const body = doubling();
    const fn = b.batch(body, { wait: 10, maxSize: 3 });
    fn([1]);
    await jest.advanceTimersByTimeAsync(9);
    fn([2]);
    jest.advanceTimersByTime(1);
    expect(await fn([3, 4, 5, 6])).toEqual([6, 8, 10, 12]);
    fn([7]);
    b.control(fn).flush();
    expect(body.mock.calls.flat()).toEqual([[1, 2], [3, 4, 5], [6], [7]]);
    expect(jest.getTimerCount()).toBe(0);
  });

  test('rejects only those who asked for a failed item, and all on a wrong length', async () => {
    const error = new Error('no 2');
    const fn = b.batch(async (ids: number[]) =>
      ids.map((id) => (id === 2 ? error : id)).slice(0, 2),
    );
    const outcomes = (lists) => Promise.all(lists.map((ids) => fn(ids).catch((e) => e)));
    expect(await outcomes([[1], [1, 2]])).toEqual([[1], error]);
    const wrong = expect.objectContaining({ message: expect.stringMatching('2 results for 3') });
    expect(await outcomes([[1], [3, 4]])).toEqual([wrong, wrong]);
    await expect(fn(1 as any)).rejects.toThrow('must be an array of items');
  });

  test('drops the items of callers who left, and aborts when all have', async () => {
    const { runs, work } = manual();
    let signal: AbortSignal;
    const body = (items) => ((signal = b.currentSignal()), work(items));
    const batched = b.batch(body, { wait: 10 });
    [5, 20, 30].forEach((ms) => watch(b.timeout(batched, ms)([ms])));
    await jest.advanceTimersByTimeAsync(29);
    expect([runs[0].args, signal.aborted]).toEqual([[[20, 30]], false]);
    await jest.advanceTimersByTimeAsync(1);
    expect(signal.aborted).toBe(true);
  });

  test('refuses a method that reorders its items', async () => {
    const fn = b.batch(async (ids: number[]) => ids.sort());
    await expect(fn([2, 1])).rejects.toThrow('sort a copy');
  });

  test('aborts the other runs of a caller that has failed', async () => {
    let signal: AbortSignal;
    const body = ([id]) =>
      id === 1 ? Promise.reject('failed') : ((signal = b.currentSignal()), deferred().promise);
    await expect(b.batch(body as any, { maxSize: 1 })([1, 2])).rejects.toBe('failed');
    expect(signal.aborted).toBe(true);
  });

  test('fails only the caller whose item is no key', async () => {
    const subject = instanceWith(doubling(), b.Batch);
    const calls = [subject.m([new Array(2e6)]), subject.m([1])].map(watch);
    await flush();
    expect(calls.map(({ value }) => value.name ?? value)).toEqual(['RangeError', [2]]);
  });
});

test('a PromisePool shares a key and runs keys in turn', async () => {
  const log = [];
  const gate = deferred();
  const pool = new b.PromisePool()
    .set('a', (_, reject) => (log.push('a'), gate.promise.then(reject)))
    .set('b', (name) => (resolve) => (log.push('b'), resolve(name)));
  const [a, first] = [pool.get('a'), pool.get('b', 'first')];
  expect(pool.get('b', 'second')).toBe(first);
  expect([log, pool.isSet('a'), pool.isSet('c')]).toEqual([['a'], true, false]);
  gate.resolve('failed');
  await expect(a).rejects.toBe('failed');
  expect([await first, await pool.get('b', 'again')]).toEqual(['first', 'again']);
  await expect(pool.get('c')).rejects.toThrow('nothing is set for "c"');
});

describe.each([
  ['executeInParallel', [0, 1, 2]],
  ['executeInBatch', [0, 1]],
])('%s', (name, startedAfterOne) => {
  const setUp = () => {
    const { runs, work } = manual();
    return {
      runs,
      all: watch(
        b[name](
          [0, 1, 2, 3].map((id) => () => work(id)),
          2,
        ),
      ),
    };
  };

  test('keeps its limit and the order of results', async () => {
    const { runs, all } = setUp();
    runs[1].resolve([1]);
    await flush();
    expect(runs.map(({ args }) => args[0])).toEqual(startedAfterOne);
    for (const id of [0, 3, 2]) await flush().then(() => runs[id].resolve([id]));
    await flush();
    expect(all.value).toEqual([[0], [1], [2], [3]]);
  });

  test('starts nothing after a failure, and reports later ones', async () => {
    const { runs, all } = setUp();
    const events = await eventsDuring(() => runs.forEach((run, id) => run.reject(id)));
    expect([all.value, runs.length, events[0].error]).toEqual([0, 2, 1]);
    await expect(b[name]([], 0)).rejects.toThrow(RangeError);
  });
});

test('a result that is no array is named in the error', async () => {
  const subject = instanceWith(async () => undefined, b.Batch());
  await expect(subject.m([1, 2])).rejects.toThrow('it gave undefined for 2 items');
});
