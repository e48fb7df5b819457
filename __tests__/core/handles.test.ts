import * as b from 'bedeck';
import { memoryStore } from 'bedeck/redis';
import { classWith, eventsDuring, flush, instanceWith, manual, watch } from '../support';

const undos: (() => unknown)[] = [];
let warn: jest.SpyInstance;
beforeEach(() => {
  jest.useFakeTimers();
  warn = jest.spyOn(console, 'warn').mockImplementation();
});
afterEach(async () => {
  for (const undo of undos.splice(0)) await undo();
  jest.useRealTimers();
});

const deny = () => JSON.parse('{');
const fresh = () => ({});

describe('control', () => {
  const hook = b.Before(() => {});

  test.each('clear invalidate refresh set peek settle cancel flush reset isolate stats'.split(' '))(
    'refuses %s() where nothing supports it',
    (verb) => {
      const subject = instanceWith(
        fresh,
        hook,
        b.After(() => {}),
      );
      expect(() => b.control(subject, 'm')[verb]([])).toThrow(
        `control(Subject, "m"): nothing in its stack (@Before, @After) supports ${verb}().`,
      );
    },
  );

  test.each(['invalidate', 'refresh', 'set', 'peek', 'cancel', 'stats'])(
    'needs an instance for %s(), unless the state is shared',
    (verb) => {
      const { prototype } = classWith(fresh, b.Memoize);
      expect(() => b.control(prototype, 'm')[verb]([])).toThrow(
        `control(Subject, "m"): ${verb}() needs an instance; use control(instance, 'member').`,
      );
      const shared = instanceWith(fresh, hook, b.Memoize({ scope: 'class' }));
      expect(() => b.control(shared.m)[verb]([])).not.toThrow();
    },
  );

  const bare = "no bedeck decorator is on it; pass (instance, 'member') or a function form";
  test.each<[() => unknown, string]>([
    [() => b.control('m' as any), 'control: pass an instance or a function, not "m"'],
    [() => b.control(null), 'control: pass an instance or a function, not null'],
    [() => b.control(fresh), `control(fresh): ${bare}`],
    [() => b.control(Object.create(null), 'm'), `control(, "m"): ${bare}`],
    [
      () => b.control(b.memoize(fresh)).set({} as any, {}),
      'control(fresh): the first argument of set() must be a list of arguments, not [Object]',
    ],
    [() => b.dispose(1 as any), 'dispose: its argument must be an instance, not 1'],
    [() => b.configure(null), 'configure: options must be an object, not null'],
    [() => b.onEvent(null), 'onEvent: the listener must be a function, not null'],
    [
      () => b.onEvent(fresh, { detailed: 1 as any }),
      'onEvent: detailed must be true or false, not 1',
    ],
  ])('and its kin say what is wrong: %#', (misuse, message) => {
    expect(misuse).toThrow(new TypeError(`${message}.`));
  });

  test('clears one instance, or through the method all, with what super reaches', async () => {
    class Parent {
      @b.Memoize m() {
        return {};
      }
    }
    class Child extends Parent {
      @hook @b.Memoize m() {
        return super.m();
      }
    }
    const children = [new Child(), new Child()];
    const results = children.map((child) => child.m());
    const kept = () => children.map((child, at) => child.m() === results[at]);
    expect(await b.control(children[0], 'm').clear()).toBeUndefined();
    expect(kept()).toEqual([false, true]);
    await b.control(Child.prototype.m).clear();
    expect(kept()).toEqual([false, false]);
  });

  test('clears a static member for one class, or through the method for its subclasses too', () => {
    class Parent {
      @b.Memoize static m() {
        return {};
      }
    }
    class Child extends Parent {}
    const [ofParent, ofChild] = [Parent.m(), Child.m()];
    expect(b.control(Child, 'm').peek()).toBe(ofChild);
    expect(b.control(Parent.m).peek()).toBe(ofParent);
    b.control(Parent, 'm').clear();
    expect(Child.m()).toBe(ofChild);
    b.control(Parent.m).clear();
    expect(Child.m()).not.toBe(ofChild);
  });

  test('refreshes and sets the outermost cache, past what the others keep', async () => {
    let runs = 0;
    const subject = instanceWith(async () => ++runs, hook, b.PromiseCache, b.Retry, b.PromiseCache);
    const handle = b.control(subject, 'm');
    await subject.m('id');
    expect([await handle.refresh('id'), await subject.m('id')]).toEqual([2, 2]);
    await handle.set(['id'], 'given');
    expect(await subject.m('id')).toBe('given');
  });

  test('keeps the old result if a refresh fails', async () => {
    const fn = b.promiseCache(jest.fn().mockResolvedValueOnce('old').mockRejectedValue('down'));
    await fn();
    await expect(b.control(fn).refresh()).rejects.toBe('down');
    expect(await fn()).toBe('old');
  });

  test('peeks and settles in the first layer that has the call', async () => {
    const { runs, work } = manual();
    const subject = instanceWith(work, b.SingleFlight({ bypass: () => true }), b.PromiseCache);
    const handle = b.control(subject, 'm');
    subject.m();
    const outcome = handle.settle();
    runs[0].resolve('row');
    expect([await outcome, await handle.peek()]).toEqual([
      { status: 'fulfilled', value: 'row' },
      'row',
    ]);
  });

  test('isolates and resets a circuit', async () => {
    const fn = b.circuitBreaker(async () => 'ran');
    b.control(fn).isolate();
    await expect(fn()).rejects.toThrow(b.CircuitOpenError);
    b.control(fn).reset();
    expect(await fn()).toBe('ran');
  });

  test('counts by the outermost layer, and pending calls by the busiest', async () => {
    const subject = instanceWith(async () => {}, b.PromiseCache, b.PromiseCache);
    await subject.m().then(() => subject.m());
    expect(b.control(subject, 'm').stats()).toMatchObject({ hits: 1, misses: 1, pending: 0 });
    const hedged = instanceWith(manual().work, b.Hedge(5), b.Retry);
    hedged.m();
    jest.advanceTimersByTime(5);
    const counts = { hits: 0, misses: 0, size: 0, pending: 2, runs: 1, retries: 0 };
    expect(b.control(hedged, 'm').stats()).toEqual(counts);
  });

  test('flushes calls in order, and a second flush waits for the first one too', async () => {
    const { runs, work } = manual();
    const fn = b.delay(work, 99);
    const flushes = [[1, 2], [3]].map((ids) => {
      ids.forEach((id) => fn(id));
      return watch(b.control(fn).flush());
    });
    expect(runs.map(({ args }) => args[0])).toEqual([1, 2, 3]);
    [runs[1], runs[2]].forEach((run) => run.resolve());
    await flush();
    expect(flushes.map(({ state }) => state)).toEqual(['pending', 'pending']);
    runs[0].resolve();
    await flush();
    expect(flushes.map(({ state }) => state)).toEqual(['fulfilled', 'fulfilled']);
  });

  test('starts each call once, though a flushed run flushes again', async () => {
    const fn = b.delay(() => void b.control(fn).flush(), 99);
    const events = await eventsDuring(() => (fn(), fn(), b.control(fn).flush()));
    expect(events.map(({ type }) => type)).toEqual(['run', 'run']);
    expect(b.control(fn).stats()).toMatchObject({ queued: 0, pending: 0 });
  });
});

describe('dispose and drain', () => {
  test('take an instance that was never called, and one with hooks alone', async () => {
    for (const decorator of [b.Memoize, b.Before(() => {})]) {
      const subject = instanceWith(fresh, decorator);
      for (const target of [subject, subject.m, b.before(fresh, () => {}), b.retry(fresh)]) {
        b.dispose(target);
        await expect(b.drain(target)).resolves.toBeUndefined();
      }
    }
  });

  test("leave a member's shared state alone when they are given its method", async () => {
    const subject = instanceWith(manual().work, b.Mutex({ scope: 'class' }));
    const call = watch(subject.m());
    b.dispose(subject.m);
    await b.drain(subject.m);
    expect(call.state).toBe('pending');
  });

  test("drop a function form's cache", () => {
    const fn = b.memoize(fresh);
    const first = fn();
    b.dispose(fn);
    expect(fn()).not.toBe(first);
  });

  test("wait only for an instance's own calls under a shared lock", async () => {
    const { runs, work } = manual();
    const Subject = classWith(work, b.Mutex({ scope: 'class' }));
    const [mine, theirs] = [new Subject(), new Subject()];
    [mine, mine, theirs].forEach((each) => each.m());
    const drained = watch(b.drain(mine));
    for (const [at, state] of ['pending', 'fulfilled'].entries()) {
      runs[at].resolve();
      await flush();
      expect(drained.state).toBe(state);
    }
  });

  test('finish a great many calls that are made at once, without a timer', async () => {
    const fn = b.delay(() => {}, 99);
    const drained = watch(b.drain(fn));
    for (let calls = 0; calls < 1001; calls++) fn();
    await flush();
    expect([drained.state, jest.getTimerCount()]).toEqual(['fulfilled', 0]);
  });
});

describe('state', () => {
  const viewOf = (raw: object) =>
    new Proxy(raw, { get: (target, name) => (name === '__v_raw' ? target : target[name]) });

  test.each<[string, (subject) => object]>([
    ['an instance', (subject) => subject],
    ['a frozen instance', Object.freeze],
  ])('of %s is shared with reactive proxies of it, and is invisible', (_, prepare) => {
    const subject: any = prepare(instanceWith(fresh, b.Memoize));
    const view: any = viewOf(viewOf(subject));
    const first = view.m();
    for (let calls = 0; calls < 300; calls++) expect(view.m()).toBe(subject.m());
    expect([subject.m() === first, Reflect.ownKeys(subject)]).toEqual([true, []]);
    b.dispose(view);
    expect(subject.m()).not.toBe(first);
  });

  test('is not shared with an heir of a proxy, nor lost if an instance names itself as raw', () => {
    const view: any = viewOf(instanceWith(fresh, b.Memoize));
    expect(Object.create(view).m()).not.toBe(view.m());
    const subject = instanceWith(fresh, b.Memoize);
    subject.__v_raw = subject;
    expect(subject.m()).toBe(subject.m());
  });

  test('of detached calls is one, apart from that of instances', () => {
    const subject = instanceWith(fresh, b.Memoize);
    const { m } = subject;
    expect([m() === m.call(null), m() === subject.m()]).toEqual([true, false]);
  });
});

describe('a listener', () => {
  test('hears the name of a function form, once for each subscription', () => {
    const listener = jest.fn();
    const stops = [b.onEvent(listener), b.onEvent(listener, { detailed: false })];
    b.memoize(fresh)();
    stops[0]();
    b.memoize(fresh)();
    stops[1]();
    expect(listener.mock.calls.flat()).toEqual(
      Array(3).fill({ type: 'miss', decorator: 'Memoize', member: 'fresh' }),
    );
  });

  test('that is detailed hears each event once, and no more when it has stopped', async () => {
    const types = [];
    const stop = b.onEvent(({ type }) => types.push(type), { detailed: true });
    b.fallback(deny, fresh)();
    stop();
    b.fallback(deny, fresh)();
    expect(types).toEqual(['fallback', 'ran']);
  });

  test('hears no times of calls that began before it came', async () => {
    const fn = b.mutex(async () => {});
    const calls = [fn(), fn()];
    const events = [];
    undos.push(b.onEvent((event) => events.push(event), { detailed: true }));
    await Promise.all(calls);
    expect(events).toMatchObject([{ type: 'ran', duration: 0 }]);
  });

  test('that has stopped leaves failures to a warning again', async () => {
    b.onEvent(fresh, { detailed: true })();
    await b.retry(fresh, { whenResult: deny })();
    expect(warn).toHaveBeenCalledTimes(1);
  });

  test('that fails is warned of, and keeps nothing from the others', async () => {
    let library: typeof b;
    jest.isolateModules(() => (library = jest.requireActual('bedeck')));
    undos.push(library.onEvent(async () => deny()));
    expect(await eventsDuring(() => [1, 2].map(b.memoize(fresh)))).toHaveLength(2);
    expect(warn.mock.calls.flat()).toEqual([
      'onEvent: a listener failed (SyntaxError); catch errors inside it.',
    ]);
  });
});

describe('a failure with no caller', () => {
  const failingStore = () => Object.assign(new Map(), { set: deny });

  test('is named as that of a store', async () => {
    await b
      .promiseCache(async () => 1, { store: failingStore() })()
      .then(flush);
    expect(warn.mock.calls.flat()).toEqual([expect.stringContaining(': its store failed (')]);
  });

  test('is heard even from the promise of a hook that was refused for giving one', async () => {
    const guarded = b.before(fresh, async () => deny());
    const events = await eventsDuring(() => expect(guarded).toThrow('use @BeforeAsync'));
    expect(events).toMatchObject([{ type: 'error', decorator: 'Before' }]);
    expect(guarded).toThrow();
    await flush();
    expect(warn.mock.calls).toEqual([[expect.stringContaining(': work with no caller failed (')]]);
  });

  test("warns if the program's onError fails", async () => {
    undos.push(b.configure({ onError: deny }));
    await b.retry(fresh, { whenResult: deny })();
    expect(warn.mock.calls.flat()).toEqual([
      expect.stringContaining(': onError failed (SyntaxError); catch errors inside it.'),
    ]);
  });
});

describe('an invalidation', () => {
  test.each<[string, (() => unknown) | undefined, number]>([
    ['unset', undefined, 0],
    ['off', () => false, 0],
    ['on', () => true, 1],
    ['faulty', deny, 1],
  ])('with bypass %s is handed to afterCommit as needed', async (_, bypass, times) => {
    const afterCommit = jest.fn();
    undos.push(b.configure({ bypass, afterCommit }));
    await b.invalidateTags('t');
    expect(afterCommit).toHaveBeenCalledTimes(times);
    expect(warn).toHaveBeenCalledTimes(bypass === deny ? 1 : 0);
  });

  test('during a bypass needs no afterCommit', async () => {
    undos.push(b.configure({ bypass: () => true }));
    await b.invalidateTags('t');
    expect(warn).not.toHaveBeenCalled();
  });
});

describe('a remote store', () => {
  let store: ReturnType<typeof memoryStore>;
  beforeEach(() => {
    store = memoryStore();
    undos.push(() => store.close());
  });
  const locked = (options: object) => instanceWith(fresh, b.Mutex({ store, ...options }));

  test.each<[object, Error]>([
    [{}, new TypeError('with Redis it needs a namespace, as class names can be minified')],
    [{ namespace: 'n'.repeat(201) }, new RangeError('a namespace has at most 200 characters')],
    [
      { namespace: 'n', store: undefined },
      new TypeError('with a namespace, its store must be a redisStore, not undefined'),
    ],
    [
      { namespace: 'n', store: { kind: 'bedeck/remote' } },
      new TypeError('its store is of another version of bedeck'),
    ],
  ])('is checked when the class is defined: %#', (options, { name, message }) => {
    expect(() => locked(options)).toThrow(
      expect.objectContaining({ name, message: `@Mutex on Subject.m: ${message}.` }),
    );
  });

  test('may be found on the instance, and is then checked at the call', async () => {
    const subject = locked({ namespace: 'n'.repeat(200), store: (self) => self.redis });
    subject.redis = new Map();
    await expect(subject.m()).rejects.toThrow('must be a redisStore, not [Map]');
    subject.redis = store;
    expect(await subject.m()).toEqual({});
    expect(warn).not.toHaveBeenCalled();
  });

  test('warns that it does not keep instances apart', async () => {
    await locked({ namespace: 'n', scope: 'instance' }).m();
    expect(warn.mock.calls.flat()).toEqual([
      '@Mutex on Subject.m: on Redis all instances share a namespace, whatever its scope; ' +
        'remove scope, and to keep instances apart put their id in the key.',
    ]);
  });
});

test('settle() follows the outermost run, though one beneath it goes on', async () => {
  const early = b.Around(async (proceed: any) => (proceed(), 'early'));
  const subject = instanceWith(manual().work, b.SingleFlight, early, b.SingleFlight);
  subject.m();
  const outcome = watch(b.control(subject, 'm').settle());
  await flush();
  expect(outcome.value).toEqual({ status: 'fulfilled', value: 'early' });
});

test('drain outlasts the timers of a call', async () => {
  const body = jest.fn().mockRejectedValueOnce('down');
  const fn = b.retry(body, { delay: 5, jitter: false });
  const drains = [watch((fn(), b.drain(fn)))];
  await flush();
  drains.push(watch(b.drain(fn)));
  await flush();
  await jest.advanceTimersByTimeAsync(5);
  expect(drains.map(({ state }) => state)).toEqual(['fulfilled', 'fulfilled']);
});

test('an event that belongs to no member names the function that caused it', async () => {
  undos.push(b.configure({ bypass: deny }));
  expect(await eventsDuring(b.clearCaches)).toContainEqual({
    type: 'error',
    decorator: 'clearCaches',
    error: expect.any(SyntaxError),
  });
});

test('listeners can be subscribed by map(), which passes an index too', () => {
  const listener = jest.fn();
  undos.push(...[listener].map(b.onEvent));
  b.memoize(fresh)();
  expect(listener).toHaveBeenCalledTimes(1);
});
