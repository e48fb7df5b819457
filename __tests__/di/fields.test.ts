import { defaultContainer, DIContainer, Freeze, Inject, Provide, Singleton } from 'bedeck';
import { babelField } from '../support';

let container: DIContainer;
beforeEach(() => (container = new DIContainer()));

test('an injected field resolves when read, and may be assigned', () => {
  class Api {
    @container.Inject('url') url = null;
    @container.Inject('url') static url: string;
    @container.Inject('none', { optional: true }) declare none;
  }
  const api = new Api();
  expect(() => api.url).toThrow('Api.url -> "url"');
  container.provide('url', 'first');
  expect([api.url, Api.url, api.none, Object.keys(api)]).toEqual(['first', 'first', undefined, []]);
  container.provide('url', 'second');
  expect(api.url).toBe('second');
  api.url = 'assigned';
  expect([api.url, new Api().url]).toEqual(['assigned', 'second']);
});

test('fields may form a cycle, and a transient is built once per object', () => {
  @container.Provide('a', { lifetime: 'transient' })
  class A {
    @container.Inject('b') declare b;
  }
  @container.Provide('b')
  class B {
    @container.Inject('alias') declare a;
  }
  const b = container.provideAlias('alias', 'a').inject<B>('b');
  expect([b instanceof B, b.a instanceof A, b.a === b.a, b.a.b === b]).toEqual([
    true,
    true,
    true,
    true,
  ]);
});

test('an object that a scope built resolves from it, in its constructor too', () => {
  @container.Provide(undefined, { lifetime: 'scoped' })
  class Handler {
    @container.Inject('user') declare user;
    early = (this as any).user;
  }
  container
    .provide('user', 'root')
    .provideFactory('made', () => new Handler(), { lifetime: 'scoped' });
  const scope = container.createScope().provide('user', 'scope');
  const handler = scope.inject(Handler);
  expect([handler.early, handler.user, scope.inject<Handler>('made').user]).toEqual([
    'scope',
    'scope',
    'scope',
  ]);
  expect(new Handler().user).toBe('root');
});

test('without a token, a field uses its class if that is provided, else its name', () => {
  class Logger {}
  class Api {
    @Inject @Reflect.metadata('design:type', Logger) declare byName;
  }
  defaultContainer.provide('byName', 'name');
  expect(new Api().byName).toBe('name');
  expect(container.provide('byName', 'own').provideClass(Api, Api).inject(Api).byName).toBe('own');
  defaultContainer.provide(Logger, 'class');
  expect(new Api().byName).toBe('class');
});

test('@Provide on a field provides its first value', () => {
  class Settings {
    @Provide() static region = 'eu';
    @Provide('port') number = 80;
  }
  babelField(Settings.prototype, 'hosts', () => ['a'], Provide());
  expect(['region', 'port', 'hosts'].map((name) => defaultContainer.has(name))).toEqual([
    true,
    false,
    true,
  ]);
  const settings: any = new Settings();
  settings.number = 81;
  expect([defaultContainer.inject('port'), settings.number]).toEqual([80, 81]);
  expect(defaultContainer.inject('hosts')).toBe(settings.hosts);
});

describe('@Singleton', () => {
  test('registers a class under itself and its names', () => {
    defaultContainer.provide('mailer', 'explicit');
    @Freeze
    @Singleton
    class Mailer {}
    @Singleton('db')
    class Database {}
    expect(defaultContainer.inject('Mailer')).toBe(defaultContainer.inject(Mailer));
    expect(defaultContainer.inject('db')).toBe(defaultContainer.inject(Database));
    expect([defaultContainer.inject('mailer'), defaultContainer.has('Database')]).toEqual([
      'explicit',
      false,
    ]);
  });

  test('refuses to guess between two classes of one name', () => {
    [0, 1].forEach(() => Singleton(class Twin {}));
    expect(() => defaultContainer.inject('twin')).toThrow('"twin" is ambiguous');
  });

  test('may forward members as statics', async () => {
    class Base {
      static inherited = 1;
    }
    @Singleton({ statics: true })
    class Config extends Base {
      static built = 0;
      port = 80 + Config.built++ + ((Config as any).unset ?? 0);
      get() {
        return this.port;
      }
    }
    const loose: any = await Config;
    expect([Config.built, loose.port, Config.inherited]).toEqual([0, 80, 1]);
    loose.port = 81;
    const { get } = loose;
    expect([get(), defaultContainer.inject(Config).port, Config.built]).toEqual([81, 81, 1]);
  });
});

test('misuse is named', () => {
  class Api {}
  expect(() => new ((Provide as any)(Api))()).toThrow('@Provide on Api: it needs parentheses');
  expect(() => (Provide as any)(Api.prototype, 'x', undefined)).toThrow('needs parentheses');
  expect(() => Inject(undefined)(Api.prototype, 'x')).toThrow(/@Inject on Api.x.*import cycle/);
  expect(() => Inject('a')(Api.prototype, 'method', 0)).toThrow("only a constructor's parameters");
});
