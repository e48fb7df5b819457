import * as b from 'bedeck';
import { classWith, flush, instanceWith, manual, unhandledDuring, watch } from '../support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const HOUR = 3_600_000;

describe('drain', () => {
  test.each<[string, () => unknown[]]>([
    ['Debounce', () => [b.Debounce(HOUR)]],
    ['Throttle', () => [b.Throttle(HOUR, { leading: false })]],
    ['Delay', () => [b.Delay(HOUR)]],
    ['Batch', () => [b.Batch({ wait: HOUR })]],
    ['a shared Debounce', () => [b.Debounce(HOUR, { scope: 'class' })]],
    ['timers beneath a wait', () => [b.BeforeAsync(flush), b.Delay(HOUR), b.Debounce(HOUR)]],
    ['a cache', () => [b.PromiseCache({ store: new Map() })]],
  ])('lets a call under %s finish, and waits for it', async (_, decorators) => {
    const { runs, work } = manual();
    const subject = instanceWith(work, ...decorators());
    const call = watch(subject.m([1]));
    const drained = watch(b.drain(subject));
    await flush();
    expect([runs.length, drained.state]).toEqual([1, 'pending']);
    runs[0].resolve(['written']);
    await flush();
    expect([call.value, drained.state, jest.getTimerCount()]).toEqual([
      ['written'],
      'fulfilled',
      0,
    ]);

    const later = watch(subject.m([2]));
    await flush();
    expect([later.state, runs.length]).toEqual(['pending', _ === 'a cache' ? 2 : 1]);
  });

  test('follows calls that lead to others, through a queue', async () => {
    const written = [];
    class Orders {
      @b.Mutex async place(id) {
        await flush();
        this.audit(id);
      }
      @b.Debounce(HOUR, { key: (id) => id }) async audit(id) {
        written.push(await flush().then(() => id));
      }
      async checkOut() {
        await this.place(3);
        await this.place(4);
      }
    }
    const orders = new Orders();
    [1, 2].forEach((id) => orders.place(id));
    orders.checkOut();
    await b.drain(orders);
    expect(written).toEqual([1, 2, 3, 4]);
  });

  test('ends repetitions with their last result, after the run that is going', async () => {
    const { runs, work } = manual();
    const subject = instanceWith(work, b.Interval(10, { key: (id) => id }));
    const running = watch(subject.m('running'));
    jest.advanceTimersByTime(10);
    const waiting = watch(subject.m('waiting'));
    const drained = watch(b.drain(subject));
    const late = watch(subject.m('late'));
    await flush();
    expect([waiting.state, late.state, drained.state]).toEqual([
      'fulfilled',
      'fulfilled',
      'pending',
    ]);
    runs[0].resolve('last');
    await flush();
    expect([running.value, drained.state, jest.getTimerCount()]).toEqual(['last', 'fulfilled', 0]);
  });

  test('leaves other instances alone, and waits for a refresh', async () => {
    const { runs, work } = manual();
    const Subject = classWith(work, b.PromiseCache({ scope: 'class', ttl: 1, stale: HOUR }));
    const [mine, theirs] = [new Subject(), new Subject()];
    mine.m('stale');
    theirs.m('theirs');
    runs[0].resolve();
    await jest.advanceTimersByTimeAsync(1);
    mine.m('stale');
    const drained = watch(b.drain(mine));
    await flush();
    expect(drained.state).toBe('pending');
    runs[2].resolve();
    await flush();
    expect(drained.state).toBe('fulfilled');
  });

  test('takes a function form or a debouncer, never rejects, and hides no failure', async () => {
    const fn = b.debounce(() => Promise.reject('failed'), HOUR);
    expect(await unhandledDuring(() => (fn(), b.drain(fn)))).toEqual(['failed']);
    const debouncer = new b.SignatureDebouncer();
    const call = watch(debouncer.run(() => 'ran'));
    await b.drain(debouncer);
    expect(call.value).toBe('ran');
    expect(() => b.drain(undefined)).toThrow('drain: its argument must be an instance');
  });

  test('does not freeze the process over a method that schedules itself', async () => {
    let runs = 0;
    const poll = b.delay(() => void (++runs < 1500 && poll()), HOUR);
    poll();
    const drained = watch(b.drain(poll));
    await flush();
    expect(runs).toBe(1000);
    await jest.advanceTimersByTimeAsync(0);
    expect([runs, drained.state]).toEqual([1500, 'fulfilled']);
  });
});

test('flush() resolves when its calls have settled, and hides no failure', async () => {
  const { runs, work } = manual();
  const fn = b.debounce(work, HOUR);
  await b.control(fn).flush();
  const stray = await unhandledDuring(async () => {
    fn();
    const flushed = watch(b.control(fn).flush());
    await flush();
    expect(flushed.state).toBe('pending');
    runs[0].reject('failed');
    await flush();
    expect(flushed).toEqual({ state: 'fulfilled', value: undefined });
  });
  expect(stray).toEqual(['failed']);
});

test('dispose takes a debouncer', async () => {
  const call = b.debouncer.run(() => 'ran');
  b.dispose(b.debouncer);
  expect(jest.getTimerCount()).toBe(0);
  await expect(call).rejects.toThrow(b.AbortError);
});

test("drain ends an instance's class-wide repetition beneath another layer, and no other's", async () => {
  const interval = b.Interval(10, { scope: 'class', key: (id) => id });
  const Class = classWith(async () => {}, b.Timeout(HOUR), interval);
  const [own, other] = [new Class(), new Class()];
  watch(own.m(1));
  watch(other.m(2));
  await b.drain(own);
  expect([own, other].map((each) => b.control(each, 'm').stats().keys)).toEqual([1, 1]);
  b.dispose(other);
});
