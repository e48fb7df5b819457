import {
  CircuitBreaker,
  control,
  Memoize,
  memoize,
  Mutex,
  PromiseCache,
  RateLimit,
  resetAll,
  Retry,
  Timeout,
} from 'bedeck';
import { instrument } from 'bedeck/otel';
import { finished, flush, instanceWith, isCollected } from '../support';
import { registerSdk, type Sdk } from './sdk';

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
const fail = () => Promise.reject(new RangeError('down'));
const ignore = () => {};

/** The attributes of a decorator on `Subject.m`. */
const on = (decorator: string, more = {}) => ({
  'bedeck.class.name': 'Subject',
  'bedeck.member.name': 'm',
  'bedeck.decorator.name': decorator,
  ...more,
});

let sdk: Sdk;
let undo: () => void;

beforeEach(() => {
  jest.useFakeTimers();
  sdk = registerSdk();
  undo = instrument();
});

afterEach(async () => {
  undo();
  resetAll();
  await sdk.unregister();
  jest.useRealTimers();
});

async function counts(): Promise<Record<string, number>> {
  const points = await sdk.points('bedeck.events', 'Subject');
  return Object.fromEntries(points.map((p) => [p.attributes['bedeck.event.type'], p.value]));
}

describe('metrics', () => {
  test('events are counted by class, member, decorator and type', async () => {
    const subject = instanceWith((id) => id, Memoize);
    [1, 1, 1, 2].forEach((id) => subject.m(id));
    expect(await sdk.points('bedeck.events', 'Subject')).toEqual([
      { attributes: on('Memoize', { 'bedeck.event.type': 'miss' }), value: 2 },
      { attributes: on('Memoize', { 'bedeck.event.type': 'hit' }), value: 2 },
    ]);
  });

  test('retries are counted, and so is running out of them', async () => {
    await finished(instanceWith(fail, Retry(3)).m().catch(ignore));
    expect(await counts()).toEqual({ retry: 2, exhausted: 1 });
  });

  test('run time and queue time are apart, and in seconds', async () => {
    const subject = instanceWith(() => sleep(200), Mutex);
    await finished(Promise.all([subject.m(), subject.m(), subject.m()]));

    const [run] = await sdk.points('bedeck.run.duration', 'Subject');
    expect(run).toMatchObject({ attributes: on('Mutex'), value: { count: 3, min: 0.2, max: 0.2 } });
    const { boundaries, counts } = run.value.buckets;
    expect(counts[boundaries.indexOf(0.25)]).toBe(3);
    expect(await sdk.points('bedeck.queue.duration', 'Subject')).toMatchObject([
      { attributes: on('Mutex'), value: { count: 3, min: 0, max: 0.4 } },
    ]);
  });

  class NotFound extends Error {}

  test.each([
    ['a built-in error', new RangeError(), 'RangeError'],
    ['a subclass with no name of its own', new NotFound(), 'NotFound'],
    ['an abort', AbortSignal.abort().reason, 'AbortError'],
    ['a text', 'no such user: Ann', '_OTHER'],
    ['a row', { name: 'Ann' }, '_OTHER'],
    ['undefined', undefined, '_OTHER'],
  ])('a run that fails with %s has the error.type for it', async (_, error, type) => {
    await instanceWith(() => Promise.reject(error), Mutex)
      .m()
      .catch(ignore);
    const [{ attributes }] = await sdk.points('bedeck.run.duration', 'Subject');
    expect(attributes).toEqual(on('Mutex', { 'error.type': type }));
  });

  test('a function form has no class, and a symbol becomes text', async () => {
    memoize(function square(n: number) {
      return n * n;
    })(2);
    const member = Symbol('total');
    class Sums {
      @Memoize
      [member]() {}
    }
    new Sums()[member]();

    const [form] = await sdk.points('bedeck.events', undefined);
    expect(form.attributes['bedeck.member.name']).toBe('square');
    const [method] = await sdk.points('bedeck.events', 'Sums');
    expect(method.attributes['bedeck.member.name']).toBe('Symbol(total)');
  });

  test('the names and units are those of the manual', async () => {
    await instanceWith(fail, CircuitBreaker({ failures: 1 }), Mutex)
      .m()
      .catch(ignore);
    expect((await sdk.collect()).map(({ descriptor: d }) => [d.name, d.unit])).toEqual([
      ['bedeck.events', '{event}'],
      ['bedeck.run.duration', 's'],
      ['bedeck.queue.duration', 's'],
      ['bedeck.circuit.open', '{circuit}'],
    ]);
  });
});

describe('the count of open circuits', () => {
  function define() {
    class Supplier {
      @CircuitBreaker({ failures: 1, resetAfter: 1_000, key: (host) => host })
      @RateLimit({ limit: 100, per: 60_000 })
      async call(host: string, works = false) {
        if (!works) throw new Error(host);
      }
    }
    return Supplier;
  }
  const open = async () =>
    (await sdk.points('bedeck.circuit.open', 'Supplier')).map(({ value }) => value);

  test('sums over keys and instances, and returns to 0', async () => {
    const Supplier = define();
    const [one, other] = [new Supplier(), new Supplier()];
    await Promise.allSettled([one.call('a'), one.call('b'), other.call('a')]);
    expect(await open()).toEqual([3]);

    jest.advanceTimersByTime(1_000);
    await one.call('a').catch(ignore);
    expect(await open()).toEqual([3]);
    await one.call('b', true);
    expect(await open()).toEqual([2]);
    resetAll();
    expect(await open()).toEqual([0]);
  });

  test('includes one that was isolated before instrument()', async () => {
    undo();
    const supplier = new (define())();
    control(supplier, 'call').isolate();
    undo = instrument();
    expect(await open()).toEqual([1]);
    control(supplier, 'call').reset();
    expect(await open()).toEqual([0]);
  });

  test('drops when an instance with an open circuit is collected', async () => {
    const held = [new (define())()];
    const reference = new WeakRef(held[0]);
    control(held[0], 'call').isolate();
    expect(await open()).toEqual([1]);
    held.length = 0;
    expect(await isCollected(reference)).toBe(true);
    expect(await open()).toEqual([0]);
  });
});

describe('span events', () => {
  test('timeouts and retries, with the attempt and the delay', async () => {
    // A fake timer does not carry the async context.
    jest.useRealTimers();
    const options = { attempts: 2, delay: 2, jitter: false };
    const subject = instanceWith(() => new Promise(ignore), Retry(options), Timeout(1));
    const error = { 'error.type': 'TimeoutError' };
    const timeout = { name: 'bedeck.timeout', attributes: on('Timeout', error) };
    const retry = on('Retry', { ...error, 'bedeck.retry.attempt': 1, 'bedeck.retry.delay': 0.002 });
    const events = await sdk.eventsOn(() => subject.m());
    jest.useFakeTimers();
    expect(events).toEqual([timeout, { name: 'bedeck.retry', attributes: retry }, timeout]);
  });

  test('a refusal is on the span of the caller who was refused', async () => {
    const subject = instanceWith(() => sleep(10), Mutex({ maxQueue: 0 }));
    const spans = [sdk.eventsOn(() => subject.m()), sdk.eventsOn(() => subject.m())];
    expect(await finished(Promise.all(spans))).toEqual([
      [],
      [{ name: 'bedeck.refuse', attributes: on('Mutex', { 'error.type': 'QueueFullError' }) }],
    ]);
  });

  test('a call that waited for another has its retries on its own span', async () => {
    const work = jest
      .fn()
      .mockResolvedValue(1)
      .mockResolvedValueOnce(1)
      .mockImplementationOnce(fail);
    const subject = instanceWith(work, Mutex, Retry);
    const spans = [sdk.eventsOn(() => subject.m()), sdk.eventsOn(() => subject.m())];
    expect(await finished(Promise.all(spans))).toMatchObject([[], [{ name: 'bedeck.retry' }]]);
  });

  test('a stale answer is one, and a hit or a miss is none', async () => {
    const subject = instanceWith(async () => 1, PromiseCache({ ttl: 10, stale: 1_000 }));
    expect(await sdk.eventsOn(() => subject.m().then(() => subject.m()))).toEqual([]);
    jest.advanceTimersByTime(20);
    expect(await sdk.eventsOn(() => subject.m())).toEqual([
      { name: 'bedeck.stale', attributes: on('PromiseCache') },
    ]);
  });
});

test('nothing carries an argument, a result or a message', async () => {
  const work = jest.fn(async (id) => id).mockRejectedValueOnce(new Error('no user secret'));
  const subject = instanceWith(
    work,
    PromiseCache({ tags: (id) => [id] }),
    Retry({ delay: 0, whenResult: () => true }),
    CircuitBreaker({ key: (id) => id }),
  );
  const events = await finished(sdk.eventsOn(() => subject.m('secret')));
  const exported = JSON.stringify([events, await sdk.collect()]);
  expect(events).toHaveLength(2);
  expect(exported).toContain('exhausted');
  expect(exported).not.toContain('secret');
});

test('a failure with no caller is counted, and still warns', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(ignore);
  const work = jest.fn(fail).mockResolvedValueOnce(1 as never);
  const subject = instanceWith(work, PromiseCache({ ttl: 10, stale: 1_000 }));
  await subject.m();
  jest.advanceTimersByTime(20);
  await subject.m();
  await flush();
  expect(await counts()).toMatchObject({ error: 1 });
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('a refresh failed'));
});

describe('instrument()', () => {
  const miss = () => instanceWith(() => 1, Memoize).m();

  test('may come before the SDK', async () => {
    undo();
    await sdk.unregister();
    undo = instrument();
    miss();
    sdk = registerSdk();
    const subject = instanceWith(fail, Retry(2), CircuitBreaker({ failures: 2 }));
    expect(await finished(sdk.eventsOn(() => subject.m()))).toHaveLength(1);
    expect(await counts()).toEqual({ retry: 1, open: 1, exhausted: 1 });
    expect(await sdk.points('bedeck.circuit.open', 'Subject')).toMatchObject([{ value: 1 }]);
  });

  test('counts once if called twice, and until both calls are undone', async () => {
    const undoSecond = instrument();
    miss();
    expect(await counts()).toEqual({ miss: 1 });
    undo();
    undo();
    miss();
    expect(await counts()).toEqual({ miss: 2 });
    undoSecond();
    miss();
    expect(await counts()).toEqual({ miss: 2 });
  });

  test('counts once if a second copy of bedeck calls it too', async () => {
    let undoCopy: () => void;
    await jest.isolateModulesAsync(async () => {
      undoCopy = (await import('bedeck/otel')).instrument();
    });
    miss();
    undoCopy();
    expect(await counts()).toEqual({ miss: 1 });
  });

  test('once undone, reports nothing', async () => {
    undo();
    const subject = instanceWith(fail, Retry(2), CircuitBreaker({ failures: 2 }));
    expect(await finished(sdk.eventsOn(() => subject.m()))).toEqual([]);
    expect(await sdk.collect()).toEqual([]);
  });
});
