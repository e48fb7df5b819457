import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  After,
  AfterAsync,
  applyTo,
  Before,
  BeforeAsync,
  Bind,
  bind,
  control,
  currentSignal,
  Debounce,
  debounce,
  Decorate,
  defaultContainer,
  Defer,
  Delay,
  Deprecate,
  deprecate,
  Freeze,
  freeze,
  Immutable,
  Inject,
  Interval,
  Latest,
  Lazy,
  Memoize,
  Mixin,
  mixin,
  Mutex,
  Once,
  Promised,
  Provide,
  ResolutionError,
  Seal,
  seal,
  SingleFlight,
  Singleton,
  Throttle,
  throttle,
  Timeout,
  TimeoutError,
  WithFields,
} from 'bedeck';
import { Translate } from 'bedeck/app';
import { type Blueprint, Contract, type Schemas, ValidationError } from 'bedeck/contract';
import { Observe, Watch } from 'bedeck/observe';
import { createTranslator } from 'bedeck/translate';
import { babelField, classWith, deferred, flush, instanceWith, manual, watch } from '../support';

// Each `describe` is a section of docs/migrating.md, and each test is named after what that says.

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const advance = (ms: number) => jest.advanceTimersByTimeAsync(ms);

/** A function that returns how often it has run. */
function counter() {
  let runs = 0;
  return () => ++runs;
}

function self(this: unknown) {
  return this;
}

/** Calls at each of these times, passing the time, and gives the times whose calls ran. */
async function ranOf(
  times: number[],
  wrap: (body: (time: number) => void) => (time: number) => unknown,
) {
  const ran: number[] = [];
  const call = wrap((time) => void ran.push(time));
  times.forEach((time) => setTimeout(() => call(time), time));
  await advance(10_000);
  return ran;
}

/** Wraps a function by making it a decorated method. */
const asMethod = (decorator: unknown) => (body: (time: number) => void) => {
  const instance = instanceWith(body, decorator);
  return (time: number) => instance.m(time);
};

function expectBound(decorator: unknown) {
  const instance = instanceWith(self, decorator);
  const { m } = instance;
  expect(m()).toBe(instance);
  expect(instance.m).toBe(m);
}

function expectExpiryAfter100(decorator: unknown) {
  const instance = instanceWith(counter(), decorator);
  instance.m();
  jest.advanceTimersByTime(99);
  expect(instance.m()).toBe(1);
  jest.advanceTimersByTime(2);
  expect(instance.m()).toBe(2);
}

describe('decorio', () => {
  test('@once', () => {
    const calls = (decorator: unknown) => {
      const instance = instanceWith(counter(), decorator);
      return ['a', 'a', 'b', 'a'].map((id) => instance.m(id));
    };
    expect(calls(Memoize)).toEqual([1, 1, 2, 1]);
    expect(calls(Memoize({ max: 1 }))).toEqual([1, 1, 2, 3]);
    expect(calls(Once)).toEqual([1, 1, 1, 1]);
  });

  test('@cached', () => {
    const Subject = classWith(counter(), Memoize);
    const [a, b] = [new Subject(), new Subject()];
    expect([a.m({ id: 1 }), a.m({ id: 1 }), b.m({ id: 1 })]).toEqual([1, 1, 2]);
  });

  test('@cached(ttl)', () => expectExpiryAfter100(Memoize(100)));

  test('cached.invalidate(instance.method)', () => {
    const Subject = classWith(counter(), Memoize);
    const [a, b] = [new Subject(), new Subject()];
    expect([a.m(), b.m(), a.m()]).toEqual([1, 2, 1]);
    control(a.m).clear();
    expect([a.m(), b.m()]).toEqual([3, 4]);
  });

  test('@lazy', () => {
    const next = counter();
    class Ticket {
      @Lazy get number() {
        return next();
      }
    }
    const [a, b] = [new Ticket(), new Ticket()];
    expect([b.number, a.number, b.number]).toEqual([1, 2, 1]);
  });

  test('@singleflight', async () => {
    const { runs, work } = manual();
    const instance = instanceWith(work, SingleFlight);
    const first = instance.m('a');
    expect(instance.m('a')).toBe(first);
    instance.m('b');
    runs[0].resolve();
    await first;
    instance.m('a');
    expect(runs.map(({ args }) => args[0])).toEqual(['a', 'b', 'a']);
  });

  test('@debounced(ms)', async () => {
    const instance = instanceWith(async (text) => text, Debounce(100));
    const both = watch(Promise.all([instance.m('old'), instance.m('new')]));
    await advance(99);
    expect(both.state).toBe('pending');
    await advance(1);
    expect(both.value).toEqual(['new', 'new']);
  });

  test('@latest', async () => {
    const { runs, work } = manual();
    const instance = instanceWith(work, Latest({ superseded: 'share' }));
    const both = Promise.all([instance.m(), instance.m()]);
    runs[0].resolve('old');
    runs[1].resolve('new');
    expect(await both).toEqual(['new', 'new']);
  });

  test('@mutex', async () => {
    const { runs, work } = manual();
    const instance = instanceWith(work, Mutex);
    ['a', 'b', 'c'].forEach((id) => instance.m(id));
    expect(runs).toHaveLength(1);
    runs[0].resolve();
    await flush();
    expect(runs.map(({ args }) => args[0])).toEqual(['a', 'b']);
  });

  test('@bound', () => expectBound(Bind));

  test('@timeout(ms)', async () => {
    const call = watch(instanceWith(manual().work, Timeout(100)).m());
    await advance(99);
    expect(call.state).toBe('pending');
    await advance(1);
    expect(call.value).toBeInstanceOf(TimeoutError);
  });

  test('debounced.signal, latest.signal, timeout.signal', async () => {
    for (const decorator of [Debounce(10), Latest, Timeout(30)]) {
      const signals: AbortSignal[] = [];
      const instance = instanceWith(() => {
        signals.push(currentSignal());
        return deferred().promise;
      }, decorator);
      watch(instance.m());
      await advance(20);
      expect(signals[0].aborted).toBe(false);
      watch(instance.m());
      await advance(20);
      expect(signals.map(({ aborted }) => aborted)).toEqual([true, false]);
    }
  });
});

describe('useful-decorators', () => {
  test('@after(fn)', async () => {
    const next = counter();
    const hook = jest.fn(next);
    expect(instanceWith(next, After(hook)).m()).toBe(1);
    expect(hook).toHaveReturnedWith(2);

    const gate = deferred();
    const call = watch(
      instanceWith(
        next,
        AfterAsync(() => gate.promise),
      ).m(),
    );
    await flush();
    expect(call.state).toBe('pending');
    gate.resolve();
    await flush();
    expect(call.value).toBe(3);
  });

  test('@autobind()', () => expectBound(Bind()));

  test('@before(fn)', async () => {
    const next = counter();
    expect(
      instanceWith(
        next,
        Before(() => void next()),
      ).m(),
    ).toBe(2);

    const gate = deferred();
    const call = instanceWith(
      next,
      BeforeAsync(() => gate.promise),
    ).m();
    await flush();
    expect(next()).toBe(3);
    gate.resolve();
    expect(await call).toBe(4);
  });

  test('@bind(context)', () => {
    expect(bind(self, Date)()).toBe(Date);
    const context = {};
    expect(instanceWith(self, Bind(context)).m()).toBe(context);
  });

  test('@debounce(ms, options)', async () => {
    const times = [0, 60, 120, 180];
    expect(await ranOf(times, asMethod(Debounce(100, { leading: true })))).toEqual([0, 180]);
    expect(await ranOf(times, asMethod(Debounce(100, { maxWait: 150 })))).toEqual([120, 180]);
  });

  test('@debounce(), @throttle()', async () => {
    for (const decorator of [Debounce, Throttle] as any[]) {
      expect(() => classWith(self, decorator())).toThrow('must be milliseconds');
      expect(await ranOf([0, 5], asMethod(decorator(0)))).toEqual([0, 5]);
    }
  });

  test('@decorate(fn)', () => {
    const negated = (method: any) => (n: number) => -method(n);
    expect(instanceWith((n) => n + 1, Decorate(negated)).m(2)).toBe(-3);
  });

  test('@defer()', async () => {
    const next = counter();
    const call = instanceWith(next, Defer()).m();
    next();
    await advance(1);
    expect(await call).toBe(2);
  });

  test('@delay(ms)', async () => {
    const body = jest.fn();
    const instance = instanceWith(body, Delay(100));
    ['a', 'b'].forEach((id) => instance.m(id));
    await advance(99);
    expect(body).not.toHaveBeenCalled();
    await advance(1);
    expect(body.mock.calls).toEqual([['a'], ['b']]);
  });

  test('@immutable()', () => {
    @WithFields
    class Theme {
      @Immutable() colours = { dark: ['navy'] };
    }
    const theme = new Theme();
    expect(() => theme.colours.dark.push('black')).toThrow('not extensible');
    expect(() => (theme.colours = { dark: [] })).toThrow(TypeError);
  });

  test('@inject(name)', () => {
    class Invoice {
      @Inject() declare currency: string;
      @Inject('currency') declare unit: string;
    }
    expect(() => new Invoice().currency).toThrow(ResolutionError);
    defaultContainer.provide('currency', 'EUR');
    expect([new Invoice().currency, new Invoice().unit]).toEqual(['EUR', 'EUR']);
  });

  test('@interval(ms, continueFunc)', async () => {
    let runs = 0;
    const call = watch(
      instanceWith(
        () => ++runs,
        Interval(100, () => runs < 3),
      ).m(),
    );
    await advance(250);
    expect(runs).toBe(2);
    await advance(1_000);
    expect(call).toEqual({ state: 'fulfilled', value: 3 });
  });

  test('@lazy()', () => {
    const next = counter();
    class Report {
      declare field: number;
      @Lazy() get getter() {
        return next();
      }
    }
    babelField(Report.prototype, 'field', next, Lazy());
    const report = new Report();
    expect([report.getter, report.field, report.getter, report.field]).toEqual([1, 2, 1, 2]);
  });

  test('@memoize()', () => {
    const instance = instanceWith(counter(), Memoize());
    expect([instance.m(1, 'a'), instance.m(1, 'a'), instance.m(1, 'b')]).toEqual([1, 1, 2]);
  });

  test('@mixin([A, B])', () => {
    const [A, B] = [classWith(() => 'A'), classWith(() => 'B')];
    @Mixin([A, B])
    class Empty {
      declare m: () => string;
    }
    @Mixin([A, B])
    class Own {
      m() {
        return 'own';
      }
    }
    expect([new Empty().m(), new Own().m()]).toEqual(['B', 'own']);
  });

  test('@observe(callback, options)', () => {
    const changed = jest.fn();
    @WithFields
    class Editor {
      @Observe(changed, { ignoreKeys: ['cursor'] }) state = { cursor: 0, page: { title: 'a' } };
    }
    const { state } = new Editor();
    state.cursor++;
    state.page.title = 'b';
    expect(changed.mock.calls.map((call) => call.slice(0, 3))).toEqual([['page.title', 'b', 'a']]);
  });

  test('@once()', () => {
    const Own = classWith(counter(), Once());
    const first = new Own();
    expect([first.m('a'), first.m('b'), new Own().m()]).toEqual([1, 1, 2]);
    const Shared = classWith(counter(), Once({ scope: 'class' }));
    expect([new Shared().m(), new Shared().m()]).toEqual([1, 1]);
  });

  test('@provide(name)', () => {
    class Settings {}
    babelField(Settings.prototype, 'region', () => 'north', Provide());
    babelField(Settings.prototype, 'size', () => 20, Provide('pageSize'));
    expect(defaultContainer.inject('region')).toBe('north');
    expect(defaultContainer.inject('pageSize')).toBe(20);
    classWith(() => 'hello', Provide('greet'));
    expect(defaultContainer.inject<() => string>('greet')()).toBe('hello');
  });

  test('@singleton(name)', () => {
    @Singleton()
    class MailQueue {}
    @Singleton('printer')
    class Laser {}
    expect(defaultContainer.inject('mailQueue')).toBe(defaultContainer.inject(MailQueue));
    expect(defaultContainer.inject('printer')).toBeInstanceOf(Laser);
  });

  test('@throttle(ms, options)', async () => {
    const times = [0, 30, 60];
    expect(await ranOf(times, asMethod(Throttle(100)))).toEqual([0, 60]);
    expect(await ranOf(times, asMethod(Throttle(100, { leading: false })))).toEqual([60]);
  });

  test('@watch(parent, key, options)', () => {
    const seen: string[] = [];
    const lamp = { state: { on: false, hours: 0 } };
    @Singleton()
    class Door {
      state = { open: false };
    }
    @WithFields
    class Panel {
      @Watch(lamp, 'state', { ignoreKeys: ['hours'] }) onLamp(path) {
        seen.push(path);
      }
      @Watch('door', 'state') onDoor(path) {
        seen.push(path);
      }
    }
    const panel = new Panel();
    lamp.state.hours++;
    lamp.state.on = true;
    defaultContainer.inject(Door).state.open = true;
    expect([panel, seen]).toEqual([expect.any(Panel), ['on', 'open']]);
  });
});

describe('decorative', () => {
  /** There is one application to a copy of the entry, so each test loads its own. */
  function freshApp(): Promise<typeof import('bedeck/app')> {
    const location = new URL('https://example.com/');
    const pushState = (_state, _title, path) => (location.href = new URL(path, location).href);
    Object.assign(globalThis, { location, history: { pushState }, addEventListener() {} });
    jest.resetModules();
    return import('bedeck/app');
  }

  test('@Singleton()', () => {
    @Singleton({ statics: true })
    class Visits {
      declare static add: () => number;
      total = 0;
      add() {
        return ++this.total;
      }
    }
    expect([Visits.add(), Visits.add(), defaultContainer.inject(Visits).total]).toEqual([1, 2, 2]);
  });

  test('@Inject(className)', () => {
    @Singleton()
    class Clock {}
    class Alarm {
      @Inject('Clock') declare byName: Clock;
      @Inject(Clock) declare byClass: Clock;
    }
    expect(new Alarm().byName).toBeInstanceOf(Clock);
    expect(new Alarm().byName).toBe(new Alarm().byClass);
  });

  test('@Inject(Class, true)', () => {
    @Provide(Basket, { lifetime: 'transient' })
    class Basket {}
    class Customer {
      @Inject(Basket) declare basket: Basket;
    }
    const customer = new Customer();
    expect(customer.basket).toBeInstanceOf(Basket);
    expect(customer.basket).toBe(customer.basket);
    expect(customer.basket).not.toBe(new Customer().basket);
  });

  test('@Inject(value)', () => {
    const limits = { daily: 5 };
    defaultContainer.provide('limits', limits);
    class Account {
      @Inject('limits') declare allowed: object;
    }
    expect(new Account().allowed).toBe(limits);
  });

  test('@Translate(translations, locale)', () => {
    const texts = { en_GB: { bye: 'Goodbye' }, fr_FR: { bye: 'Au revoir' } };
    @Translate(texts)
    class English {
      declare i18n: typeof texts.en_GB;
    }
    @Translate(texts, 'fr_FR')
    class French {
      declare i18n: typeof texts.fr_FR;
    }
    expect([new English().i18n.bye, new French().i18n.bye]).toEqual(['Goodbye', 'Au revoir']);
  });

  test('@App({ delayed })', async () => {
    const { App, appEvents } = await freshApp();
    const log: string[] = [];
    appEvents.on('appStarted', () => log.push('appStarted'));
    App({ delayed: (start) => setTimeout(start, 100) })(
      class Kiosk {
        onStart() {
          log.push('onStart');
        }
      },
    );
    expect(log).toEqual([]);
    await advance(100);
    expect(log).toEqual(['onStart', 'appStarted']);
  });

  test('@AppModule()', async () => {
    const { App, AppModule, appEvents } = await freshApp();
    const started = jest.fn();
    appEvents.on('moduleStarted', started);
    @AppModule()
    class Till {}
    expect(started).not.toHaveBeenCalled();
    @App()
    class Store {}
    expect(started.mock.calls).toEqual([[expect.any(Till)]]);
    expect(started.mock.calls[0][0].app).toBeInstanceOf(Store);
  });

  test('onStart() of a module', async () => {
    const { App, AppModule } = await freshApp();
    const log: unknown[] = [];
    @App()
    class Store {}
    AppModule(
      class Till {
        declare app: Store;
        constructor() {
          log.push(this.app);
        }
        onStart() {
          log.push('onStart');
        }
      },
    );
    expect(log).toEqual([expect.any(Store)]);
  });

  test('@Route(path, authCb)', async () => {
    const { App, AppModule, navigate, Route } = await freshApp();
    const show = jest.fn();
    const auth = Route('/books/:title', (allow, { title }) => allow(title !== 'diary'));
    AppModule(classWith(show, auth));
    App(class Library {});
    for (const path of ['/books/diary', '/books/road%20atlas']) {
      navigate(path);
      await advance(0);
    }
    expect(show.mock.calls).toEqual([[{ title: 'road atlas' }]]);
  });

  test('@Promised()', async () => {
    const halve = (n, resolve, reject) => (n % 2 ? reject(new Error('odd')) : resolve(n / 2));
    const instance = instanceWith(halve, Promised());
    await expect(instance.m(8)).resolves.toBe(4);
    await expect(instance.m(7)).rejects.toThrow('odd');
  });
});

describe('monocle-decorators', () => {
  class Named {
    name() {
      return 'mixed in';
    }
  }
  const sized = { size: () => 3 };

  test('@_o.mixin([A, B])', () => {
    @Mixin([Named, sized])
    class Box {
      declare name: () => string;
      size() {
        return 1;
      }
    }
    expect([new Box().name(), new Box().size()]).toEqual(['mixed in', 1]);
  });

  test('_o.mixin(Class, [A, B])', () => {
    class Box {}
    const box = new (mixin(Box, [Named, sized]))();
    expect([box.name(), box.size()]).toEqual(['mixed in', 3]);
    expect(new Box()).toHaveProperty('size');
  });

  test('@_o.freeze, _o.freeze(Class)', () => {
    @Freeze
    class Point {
      x = 1;
    }
    const Frozen = freeze(
      class {
        x = 1;
      },
    );
    for (const point of [new Point(), new Frozen()]) {
      expect([point.x, Object.isFrozen(point)]).toEqual([1, true]);
    }
  });

  test('@_o.seal, _o.seal(Class)', () => {
    @Seal
    class Point {
      x = 1;
    }
    const Sealed = seal(
      class {
        x = 1;
      },
    );
    for (const point of [new Point(), new Sealed()]) {
      point.x++;
      expect([point.x, Object.isSealed(point)]).toEqual([2, true]);
    }
  });

  test('@_o.bind, _o.bind(fn, context)', () => {
    expectBound(Bind);
    expect(bind(self, sized)()).toBe(sized);
  });

  test('@_o.debounce(ms), _o.debounce(fn, ms)', async () => {
    const times = [0, 60, 120, 300];
    expect(await ranOf(times, asMethod(Debounce(100)))).toEqual([120, 300]);
    expect(await ranOf(times, (body) => debounce(body, 100))).toEqual([120, 300]);
  });

  test('@_o.throttle(ms), _o.throttle(fn, ms)', async () => {
    const times = [0, 60, 120, 180];
    const options = { trailing: false };
    expect(await ranOf(times, asMethod(Throttle(100, options)))).toEqual([0, 120]);
    expect(await ranOf(times, (body) => throttle(body, 100, options))).toEqual([0, 120]);
  });

  test('@_o.debounce(), _o.throttle(fn)', async () => {
    expect(() => (throttle as any)(self)).toThrow('must be milliseconds');
    expect(await ranOf([0, 5], asMethod(Debounce(0)))).toEqual([0, 5]);
    expect(await ranOf([0, 5], (body) => throttle(body, Infinity))).toEqual([0]);
  });

  test('@_o.throttle(Infinity)', async () => {
    for (const decorator of [Throttle(Infinity), Once]) {
      expect(await ranOf([0, 10, 9_000], asMethod(decorator))).toEqual([0]);
    }
  });

  test('@_o.deprecate(message, { logger })', () => {
    const logger = jest.fn();
    const instance = instanceWith(counter(), Deprecate('Use next().', { logger }));
    expect([instance.m(), instance.m()]).toEqual([1, 2]);
    expect(logger.mock.calls).toEqual([['Use next().']]);
  });

  test('_o.deprecate(object, key, message, { logger })', () => {
    const logger = jest.fn();
    const object = { self };
    object.self = deprecate(object.self, 'Use the object.', { logger });
    expect(logger).not.toHaveBeenCalled();
    expect(object.self()).toBe(object);
    expect(logger.mock.calls).toEqual([['Use the object.']]);

    const settings = applyTo({ port: 80 }, 'port', Deprecate('Use url.', { logger }));
    expect([settings.port, logger.mock.calls[1]]).toEqual([80, ['Use url.']]);
  });
});

describe('@boost/decorators', () => {
  test('@Bind()', () => expectBound(Bind()));

  test('@Debounce(ms)', async () => {
    expect(await ranOf([0, 90, 180], asMethod(Debounce(100)))).toEqual([180]);
  });

  test('@Deprecate(message)', () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    @Deprecate('class')
    class Old {
      @Deprecate('field') declare size: number;
      @Deprecate('method') grow(@Deprecate('parameter') by: number) {
        return (this.size ?? 0) + by;
      }
    }
    [1, 2].forEach((by) => new Old().grow(by));
    expect(warn.mock.calls.flat()).toEqual(['parameter', 'class', 'method', 'field']);
  });

  test('@Memoize()', () => {
    const next = counter();
    class Source {
      @Memoize() get getter() {
        return next();
      }
      @Memoize() method() {
        return next();
      }
    }
    const source = new Source();
    expect([source.getter, source.method(), source.getter, source.method()]).toEqual([1, 2, 1, 2]);
  });

  test('@Memoize(hasher), @Memoize({ hasher })', () => {
    const key = (word: string) => word.toLowerCase();
    for (const decorator of [Memoize(key), Memoize({ key })]) {
      const instance = instanceWith(counter(), decorator);
      expect(['a', 'A', 'b'].map((word) => instance.m(word))).toEqual([1, 1, 2]);
    }
  });

  test('@Memoize({ expires })', () => expectExpiryAfter100(Memoize({ ttl: 100 })));

  test('@Memoize({ cache })', () => {
    const seed = new Map([['known', 0]]);
    const Subject = classWith(counter(), Memoize({ store: () => new Map(seed) }));
    const [a, b] = [new Subject(), new Subject()];
    expect([a.m('known'), b.m('known')]).toEqual([0, 0]);
    expect([a.m('new'), a.m('new'), b.m('new')]).toEqual([1, 1, 2]);
  });

  test('@Throttle(ms)', async () => {
    const method = asMethod(Throttle(100, { trailing: false }));
    expect(await ranOf([0, 99, 101, 200, 202, 250], method)).toEqual([0, 101, 202]);
  });
});

describe('@boost/common', () => {
  interface Options {
    copies?: number;
    trays?: string[];
  }
  const asked = jest.fn();
  class Printer extends Contract<Options> {
    blueprint({ array, number, string }: Schemas, onConstruction?: boolean): Blueprint<Options> {
      asked(onConstruction);
      return { copies: number(1).lte(9), trays: array().of(string()) };
    }
  }

  test('Contract, blueprint(schemas, onConstruction)', () => {
    const { options } = new Printer({ trays: ['top'] });
    expect(options).toEqual({ copies: 1, trays: ['top'] });
    expect(Object.isFrozen(options.trays)).toBe(true);
    expect(asked).toHaveBeenLastCalledWith(true);
    expect(() => new Printer({ copies: 10 })).toThrow(ValidationError);
  });

  test('configure(options)', () => {
    const printer = new Printer({ trays: ['top'] });
    printer.configure({ copies: 2 });
    printer.configure(({ copies }) => ({ copies: copies * 3 }));
    expect(printer.options).toEqual({ copies: 6, trays: ['top'] });
    expect(asked).toHaveBeenLastCalledWith(false);
  });
});

describe('@boost/translate', () => {
  let folder: string;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'bedeck-'));
    const files = {
      en: 'stop: Stop\nseat: "{{name}} has a seat"\nseat_plural: "{{name}} has {{count}} seats"',
      he: 'stop: עצור',
    };
    for (const [locale, text] of Object.entries(files)) {
      mkdirSync(join(folder, locale));
      writeFileSync(join(folder, locale, 'bus.yaml'), text);
    }
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test('createTranslator(namespace, resourcePath, options)', async () => {
    const msg = createTranslator('bus', folder, { locale: 'fr', fallbackLocale: 'he' });
    expect(msg('stop')).toBe('עצור');
    expect(await msg).toBe(msg);
  });

  test('msg(key, params, options)', () => {
    const msg = createTranslator(['bus'], [folder], { locale: 'en' });
    expect(msg('seat', { name: 'Ann' }, { count: 2 })).toBe('Ann has 2 seats');
    expect(msg(['missing', 'bus:stop'], {}, { locale: 'he' })).toBe('עצור');
    expect(msg('missing', {}, { defaultValue: 'Go' })).toBe('Go');
  });

  test('msg.changeLocale(locale), msg.locale', async () => {
    const msg = createTranslator('bus', folder, { locale: 'en' });
    expect([msg.locale, msg('stop')]).toEqual(['en', 'Stop']);
    await msg.changeLocale('he');
    expect([msg.locale, msg('stop')]).toEqual(['he', 'עצור']);
  });
});
