import {
  Bind,
  defaultContainer,
  DIContainer,
  Freeze,
  Inject,
  Memoize,
  Provide,
  readDecorators,
  Singleton,
  token,
} from 'bedeck';

let container: DIContainer;
beforeEach(() => (container = new DIContainer()));

describe('@Provide on a method', () => {
  test('provides the function, under its name or a token, and leaves the method as it is', () => {
    class Tools {
      @Provide() double(n: number) {
        return n * 2;
      }
      @Provide('halve') static half(n: number) {
        return n / 2;
      }
    }
    class User {
      @Inject declare double: (n: number) => number;
      @Inject('halve') declare half: (n: number) => number;
    }
    expect([new User().double(4), new User().half(4), new Tools().double(1)]).toEqual([8, 2, 2]);
    expect(defaultContainer.inject('double')).toBe(Tools.prototype.double);
    expect(defaultContainer.has('half')).toBe(false);
  });

  test('has the decorators above and below it', () => {
    let runs = 0;
    class Tools {
      static unit = 'cm';
      @Memoize @container.Provide('all', { multi: true }) above() {
        return ++runs;
      }
      @container.Provide('all', { multi: true }) @Memoize below() {
        return ++runs;
      }
      @Bind @container.Provide() static unitOf() {
        return this.unit;
      }
    }
    const results = container.injectAll<() => number>('all').flatMap((fn) => [fn(), fn()]);
    expect([results, container.inject<() => string>('unitOf')()]).toEqual([[1, 1, 2, 2], 'cm']);
    expect(readDecorators(Tools, 'above').map(({ name }) => name)).toEqual(['Memoize', 'Provide']);
  });

  test('does not call an async one', async () => {
    class Tools {
      @container.Provide() async load() {}
    }
    expect(await container.injectAsync('load')).toBe(Tools.prototype.load);
  });
});

describe('a member of a numeric enum is a token, 0 too', () => {
  enum Service {
    Clock,
    Port,
    Api,
    Alias,
  }

  test('for the methods and decorators of a container', async () => {
    @container.Provide(Service.Clock)
    class Clock {}
    class Api {
      @container.Inject(Service.Clock) declare field: Clock;
      constructor(@container.Inject(Service.Clock) readonly parameter: Clock) {}
    }
    container.provideClass(Service.Api, Api).provideAlias(Service.Alias, Service.Clock);
    container.provideFactory(Service.Port, () => 80, { deps: [Service.Clock] });
    const { field, parameter } = await container.injectAsync<Api>(Service.Api);
    expect([field, parameter, container.inject(Service.Alias)]).toStrictEqual(
      Array(3).fill(new Clock()),
    );
    expect(container.has('0')).toBe(false);
    container.remove(Service.Clock);
    expect(() => container.validate()).toThrow('Nothing provides 0: 1 -> 0');
    expect(container.graph()).toContain('"0 (missing)"');
  });

  test('for a field, a method and @Singleton', () => {
    class Settings {
      @container.Provide(Service.Clock) static zone = 'UTC';
      @container.Provide(Service.Clock, { multi: true }) static now() {}
    }
    @Singleton(Service.Clock)
    class SystemClock {}
    expect(container.injectAll(Service.Clock)).toEqual(['UTC', Settings.now]);
    expect(defaultContainer.inject(Service.Clock)).toBeInstanceOf(SystemClock);
    expect(defaultContainer.has('SystemClock')).toBe(false);
  });
});

test('a name that was injected before becomes ambiguous too, and validate says so where it is used', () => {
  const scope = defaultContainer.createScope();
  Singleton(class Couple {});
  [1, 2].forEach(() => scope.inject('Couple'));
  Singleton(class Couple {});
  expect(() => scope.inject('Couple')).toThrow(
    '"Couple" is ambiguous, as 2 classes have that name',
  );
  expect(() => scope.validate()).not.toThrow();
  expect(() => scope.provideAlias('user', 'couple').validate()).toThrow(
    /"couple" is ambiguous.*: "user" -> "couple"$/,
  );
});

test('a class that a decorator above replaces is one singleton under both, and its statics follow', () => {
  let Original;
  @Freeze
  @Singleton({ statics: true })
  @((Class) => void (Original = Class))
  class Limits {
    max = { unset: Original.unset };
  }
  expect(Original).not.toBe(Limits);
  expect(defaultContainer.graph().match(/"(#quot;)?limits.*/gi)).toEqual(['"Limits (singleton)"]']);
  expect(defaultContainer.inject(Original)).toBe(defaultContainer.inject(Limits));
  expect((Limits as any).max).toBe(defaultContainer.inject(Limits).max);
});

test('each decorator leaves a record of its token and options', () => {
  @container.Provide('api', { lifetime: 'scoped' })
  class Api {
    @container.Inject('url', { optional: true }) declare url;
    @container.Inject() declare named;
    @container.Provide() static port = 80;
  }
  const optionsOf = (...place: [any, string?]) => readDecorators(...place)[0].options;
  expect([
    optionsOf(Api),
    optionsOf(Api, 'url'),
    optionsOf(Api, 'named'),
    optionsOf(Api, 'port'),
  ]).toStrictEqual([
    { token: 'api', lifetime: 'scoped' },
    { token: 'url', optional: true },
    {},
    {},
  ]);
});

test('an injected field may be assigned null once it has a value of its own', () => {
  class Api {
    @container.Inject('url') declare url;
  }
  const api = Object.assign(new Api(), { url: 'assigned' });
  api.url = null;
  expect(api.url).toBeNull();
});

describe('a mistake names the method or decorator, and what it takes', () => {
  class Api {
    static port = 1;
  }
  const bad: any = null;
  const unknown: any = { nope: 1 };

  test.each<[string, () => unknown]>([
    ['provide: the token must be a string, a number,', () => container.provide({} as any, 1)],
    ['provide: the token must be', () => container.provide(NaN, 1)],
    ['provide: unknown option "nope"; it takes multi.', () => container.provide('a', 1, unknown)],
    ['provideClass: the class must be a class', () => container.provideClass('a', bad)],
    [
      'provideClass: deps must be an array of tokens',
      () => container.provideClass('a', Api, { deps: ['b', undefined] }),
    ],
    ['provideFactory: the factory must be a function', () => container.provideFactory('a', bad)],
    ['provideAlias: the other token must be', () => container.provideAlias('a', bad)],
    ['inject: unknown option "nope"', () => container.provide('a', 1).inject('a', unknown)],
    ['A token must be a string, a number,', () => container.inject(bad)],
    ['injectAsync: the token must be', () => container.injectAsync(bad)],
    [
      'injectAsync: signal must be an AbortSignal',
      () => container.injectAsync('a', { signal: unknown }),
    ],
    [
      '@container.Inject: it needs parentheses',
      () => {
        class Bare {
          @container.Inject declare port;
        }
        return Bare;
      },
    ],
    ['token: the description must be', () => token('')],
    ['@Singleton on Api: name must be a non-empty string or a number', () => Singleton('')(Api)],
    ['@Provide on Api: the token must be', () => Provide(bad, {})(Api)],
    [
      '@Provide on Api.port: unknown option "lifetime"',
      () => Provide('a', { lifetime: 'scoped' })(Api, 'port'),
    ],
  ])('%s', (message, mistake) => expect(async () => mistake()).rejects.toThrow(message));
});

describe('@Singleton with statics', () => {
  test('binds methods only, and keeps on the class what the instance lacks', () => {
    const [callback, symbol] = [() => {}, Symbol()];
    @Singleton({ statics: true })
    class Store {
      callback = callback;
      get size() {
        return 2;
      }
      [symbol]() {
        return this.size;
      }
    }
    const loose: any = Store;
    loose.extra = 1;
    loose[Symbol.toStringTag] = 'tag';
    expect([loose.callback, loose.size, loose[symbol]()]).toEqual([callback, 2, 2]);
    expect([Object.keys(Store), 'extra' in defaultContainer.inject(Store)]).toEqual([
      ['extra'],
      false,
    ]);
  });

  test('builds nothing for what every class has, for a symbol or for metadata', () => {
    const built = jest.fn();
    @Reflect.metadata('role', 'admin')
    class Base {}
    @Singleton({ statics: true })
    class Idle extends Base {
      constructor() {
        super();
        built();
      }
    }
    const inherited = [Idle.call, Idle[Symbol.iterator], Object.getPrototypeOf(Idle).prototype];
    expect(inherited).toEqual([Base.call, undefined, Base.prototype]);
    expect([Reflect.getMetadata('role', Idle), built.mock.calls]).toEqual(['admin', []]);
  });

  test('is off unless asked for', () => {
    @Singleton('tuned', { deps: ['pitch'] })
    class Tuned {
      constructor(readonly pitch: number) {}
    }
    expect(defaultContainer.provide('pitch', 440).inject<Tuned>('tuned').pitch).toBe(440);
    expect((Tuned as any).pitch).toBeUndefined();
  });
});

test('@Singleton derives no name for an anonymous class, and leaves an alias of that name alone', () => {
  defaultContainer.provide('target', 1).provideAlias('Taken', 'target');
  [class Taken {}, (() => class {})()].forEach((Class) => Singleton(Class));
  expect([defaultContainer.inject('Taken'), defaultContainer.has('')]).toEqual([1, false]);
});

describe('a declared type', () => {
  const classTaking = (type: unknown) => {
    @Reflect.metadata('design:paramtypes', [type])
    class Taker {
      constructor(readonly taken: unknown) {}
    }
    return Taker;
  };

  test.each([class ObjectStore {}, class RetryPromise {}])('%p is a token', (Type) => {
    container.provide(Type, 1).provideClass('taker', classTaking(Type));
    expect(container.inject<any>('taker').taken).toBe(1);
  });

  test.each([String, Array, Promise, undefined])(
    '%p is none, for validate and graph too',
    (type) => {
      container.provideClass('taker', classTaking(type));
      expect(() => container.validate()).toThrow(
        /Parameter 0 of Taker has no token: its type.*\.$/,
      );
      expect(container.graph()).toBe('graph TD\n  n0["#quot;taker#quot; (singleton)"]');
    },
  );
});

test('a token() is named by its description', () => {
  expect(() => container.inject(token('PORT'))).toThrow('Nothing provides PORT.');
});
