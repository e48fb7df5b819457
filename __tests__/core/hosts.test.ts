import { AsyncLocalStorage } from 'node:async_hooks';
import * as b from 'bedeck';
import { classWith, flush, instanceWith, isCollected, manual, watch } from '../support';

const restores: (() => void)[] = [];

beforeEach(() => jest.useFakeTimers());
afterEach(() => {
  for (const restore of restores.splice(0).reverse()) restore();
  jest.useRealTimers();
});

/** Replaces globals until the test ends, or until the function that it returns is called. */
function setGlobals(globals: object): () => void {
  const saved = Object.keys(globals).map((name) => {
    const descriptor = Object.getOwnPropertyDescriptor(globalThis, name);
    Object.defineProperty(globalThis, name, { value: globals[name], configurable: true });
    return { name, descriptor };
  });
  const restore = () => {
    for (const { name, descriptor } of saved.splice(0)) {
      if (descriptor) Object.defineProperty(globalThis, name, descriptor);
      else delete globalThis[name];
    }
  };
  restores.push(restore);
  return restore;
}

/** Another copy of the library, loaded among these globals. */
function load(globals: object = {}): typeof b {
  const restore = setGlobals(globals);
  let library: typeof b;
  jest.isolateModules(() => (library = jest.requireActual('bedeck')));
  restore();
  return library;
}

describe.each([undefined, {}])('where `process` is %p', (process) => {
  test('queued calls take their turns, and a batch waits for a timer', async () => {
    const { mutex, batch } = load({ process });
    const locked = mutex(async (id: number) => id);
    expect(await Promise.all([locked(1), locked(2)])).toEqual([1, 2]);
    const call = watch(batch(async (ids: number[]) => ids)([1]));
    await flush();
    expect(call.state).toBe('pending');
    await jest.advanceTimersByTimeAsync(0);
    expect(call.value).toEqual([1]);
  });
});

describe('in Node', () => {
  const request = new AsyncLocalStorage<string>();

  test("a retry runs in its caller's async context, and in its zone", async () => {
    const seen = [];
    const Zone = { current: { run: (fn) => (seen.push('zone'), fn()) } };
    setGlobals({ Zone });
    const fn = b.retry(() => Promise.reject(seen.push(request.getStore())), { attempts: 2 });
    watch(request.run('mine', fn));
    await jest.runAllTimersAsync();
    expect(seen).toEqual(['mine', 'zone', 'mine']);
  });

  test.each([
    [undefined, 0],
    [{}, 1],
  ])('with the Zone %p, a batch sets %i timers, and can be cancelled', async (Zone, timers) => {
    setGlobals({ Zone });
    const body = jest.fn(async (ids: number[]) => ids);
    const fn = b.batch(body);
    fn([1]);
    expect(jest.getTimerCount()).toBe(timers);
    b.control(fn).cancel();
    fn([2]);
    await flush().then(() => jest.runAllTimersAsync());
    expect(body.mock.calls).toEqual([[[2]]]);
  });
});

describe('on workerd', () => {
  const loadWith = (resumes: boolean) =>
    load({
      Cloudflare: { compatibilityFlags: { handle_cross_request_promise_resolution: resumes } },
    });

  test.each([
    [true, 2],
    [false, 1],
  ])('if promises cross requests is %p, a freed lock has made %i runs', async (resumes, count) => {
    const { runs, work } = manual();
    const fn = loadWith(resumes).mutex(work);
    fn();
    await flush();
    fn();
    runs[0].resolve();
    await flush();
    expect(runs).toHaveLength(count);
    await jest.advanceTimersByTimeAsync(10);
    runs[1].resolve();
    await flush();
    expect(jest.getTimerCount()).toBe(0);
  });

  test('a lock that an ended request holds is freed, with all the work beneath it', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    const { runs, work } = manual();
    const { Mutex, Retry } = loadWith(true);
    const subject = instanceWith(work, Mutex, Retry);
    subject.m('ended');
    await flush();
    jest.clearAllTimers();
    subject.m('next');
    await jest.advanceTimersByTimeAsync(2000);
    expect(runs.map(({ args }) => args[0])).toEqual(['ended', 'next']);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('a request ended before its call')]]);
  });

  test('a global named Cloudflare is not enough to set a heartbeat', () => {
    load({ Cloudflare: {} }).mutex(manual().work)();
    expect(jest.getTimerCount()).toBe(0);
  });
});

describe('resetAll()', () => {
  const open = async (library: typeof b) => {
    const Subject = classWith(
      () => Promise.reject('down'),
      library.CircuitBreaker({ failures: 1 }),
    );
    const subject = new Subject();
    await expect(subject.m()).rejects.toBe('down');
    return subject;
  };

  test('reaches circuits and caches where there are no weak references', async () => {
    setGlobals({
      WeakRef: undefined,
      FinalizationRegistry: undefined,
    });
    const library = load();
    const subject = await open(library);
    const tagged = library.memoize(() => ({}), { tags: ['t'] });
    const first = tagged();
    await library.invalidateTags('t');
    expect(tagged()).not.toBe(first);
    library.resetAll();
    await expect(subject.m()).rejects.toBe('down');
  });

  test('keeps no instance alive, and skips those that are gone', async () => {
    expect(await isCollected(new WeakRef(await open(b)))).toBe(true);
    expect(b.resetAll).not.toThrow();
  });
});

describe('two copies of the library', () => {
  test('share errors, signals, listeners and the configuration', async () => {
    const other = load();
    expect(new other.TimeoutError()).toBeInstanceOf(b.TimeoutError);
    expect(await b.retry(() => other.currentSignal().aborted)()).toBe(false);
    const types = [];
    restores.push(other.onEvent(({ type }) => types.push(type)));
    restores.push(other.configure({ partition: () => types.length }));
    const fn = b.memoize(() => 1);
    expect([fn(), fn(), types]).toEqual([1, 1, ['miss', 'miss']]);
  });
});

describe('time', () => {
  const LONGEST_TIMER = 2 ** 31 - 1;

  test.each([LONGEST_TIMER, LONGEST_TIMER + 1, 2 * LONGEST_TIMER + 5])(
    'a delay of %i ms is exact',
    (ms) => {
      const body = jest.fn();
      b.delay(body, ms)();
      jest.advanceTimersByTime(ms - 1);
      expect(body).not.toHaveBeenCalled();
      jest.advanceTimersByTime(1);
      expect([body.mock.calls.length, jest.getTimerCount()]).toEqual([1, 0]);
    },
  );

  test.each([0, LONGEST_TIMER])(
    'a long delay that is cancelled after %i ms leaves no timer',
    (ms) => {
      const fn = b.delay(() => {}, 2 * LONGEST_TIMER);
      fn();
      jest.advanceTimersByTime(ms);
      b.control(fn).cancel();
      expect(jest.getTimerCount()).toBe(0);
    },
  );

  test('an infinite timeout sets no timer', () => {
    b.timeout(manual().work, Infinity)();
    expect(jest.getTimerCount()).toBe(0);
  });

  test('a timer that has fired leaves the others to be cleared', async () => {
    const fn = b.hedge(manual().work, 5, { attempts: 4 });
    fn();
    await jest.advanceTimersByTimeAsync(10);
    b.control(fn).cancel();
    expect(jest.getTimerCount()).toBe(0);
  });

  test('a result expires by the date where there is no `performance`, and never gets younger', () => {
    const fn = load().memoize(() => ({}), 10);
    setGlobals({ performance: undefined });
    const first = fn();
    jest.setSystemTime(Date.now() - 1000);
    expect(fn()).toBe(first);
    jest.advanceTimersByTime(10);
    expect(fn()).not.toBe(first);
  });

  test.each([
    [60_000, true],
    [60_001, false],
  ])('with the date %i ms behind the uptime, a result is kept: %p', (lag, isKept) => {
    const fn = load().memoize(() => ({}), 10);
    const [first, date] = [fn(), Date.now()];
    jest.advanceTimersByTime(lag + 1);
    jest.setSystemTime(date + 1);
    expect(fn() === first).toBe(isKept);
  });
});

test('a result expires on time though the date is put back a little', () => {
  const fn = load().memoize(() => ({}), 10);
  const first = fn();
  jest.setSystemTime(Date.now() - 1000);
  jest.advanceTimersByTime(10);
  expect(fn()).not.toBe(first);
});
