import { readDecorators } from 'bedeck';
import { flush } from '../support';

// The same behaviour is driven in a real browser by the integration tests. These cover its branches.
let app: typeof import('bedeck/app');
let log: any[];
let errors: jest.SpyInstance;

beforeEach(async () => {
  const location = new URL('https://example.com/');
  const pushState = (_state, _title, path) => (location.href = new URL(path, location).href);
  Object.assign(globalThis, { location, history: { pushState }, addEventListener() {} });
  errors = jest.spyOn(console, 'error').mockImplementation();
  log = [];
  jest.resetModules();
  app = await import('bedeck/app');
});

test('the application starts, then its modules, and a later module at once', () => {
  const { App, AppModule, appEvents } = app;
  let start: () => void;
  for (const event of ['appStarted', 'moduleStarted']) {
    appEvents.on(event, (started: object) => log.push(`${event} ${started.constructor.name}`));
  }
  appEvents.on('appStarted', () => JSON.parse('{'));
  appEvents.on('appStarted', () => log.push('unsubscribed'))();
  class Module {
    declare app: any;
    constructor() {
      log.push(`${new.target.name} of ${this.app.constructor.name}`);
    }
  }
  AppModule(
    class Broken {
      constructor() {
        throw new Error();
      }
    },
  );
  AppModule(class Early extends Module {});
  App({ delayed: (given) => (start = given) })(
    class Shop {
      onStart() {
        log.push('onStart');
      }
    },
  );
  expect(log).toEqual([]);
  [1, 2].forEach(() => start());
  AppModule()(class Late extends Module {});
  expect(log).toEqual([
    'onStart',
    'appStarted Shop',
    'Early of Shop',
    'moduleStarted Early',
    'Late of Shop',
    'moduleStarted Late',
  ]);
  expect(errors).toHaveBeenCalledTimes(2);
  expect(() => App(class Second {})).toThrow('Shop is the application');
});

test('routes run at start and on each change, with decoded params', async () => {
  const { App, AppModule, navigate, Route } = app;
  class Base {
    @Route('/old') home() {}
    @Route('/users/:id') user(params) {
      log.push([this.constructor.name, params]);
    }
  }
  @AppModule
  class Pages extends Base {
    @Route('/') home() {
      log.push('home');
    }
  }
  class Loose {
    @Route('/loose') show() {
      log.push(this instanceof Loose);
    }
    @Route('/loose') static count() {
      log.push(this === Loose);
    }
  }
  App(class Site {});
  expect(readDecorators(Loose, 'show')).toEqual([{ name: 'Route', options: { path: '/loose' } }]);
  await flush();
  for (const path of [
    '/users/a%2Fb%20c/',
    '/users/%',
    '/old',
    '#/users/1?q',
    '#/users/1?q',
    '/loose',
    '#anchor',
  ]) {
    navigate(path);
  }
  expect(log).toEqual([
    'home',
    [Pages.name, { id: 'a/b c' }],
    [Pages.name, { id: '1' }],
    true,
    true,
  ]);
});

test.each<[string, (allow) => unknown, boolean]>([
  ['allow(true)', (allow) => allow(true), true],
  [
    'a later allow(true), twice',
    (allow) => void Promise.resolve().then(() => [allow(true), allow(true)]),
    true,
  ],
  ['true', () => true, true],
  ['a promise of true', async () => true, true],
  ['an async allow(true)', async (allow) => allow(await true), true],
  ['false', () => false, false],
  ['silence', () => {}, false],
  ['something truthy', async () => 'yes', false],
  ['a yes and a no', (allow) => (allow(true), false), false],
  ['an async yes and no', async (allow) => (allow(true), false), false],
  ['a throw', (allow) => (allow(true), JSON.parse('{')), false],
  ['a rejection', () => Promise.reject(new Error()), false],
  ['a yes after moving on', async () => (app.navigate('/away'), true), false],
])('auth that answers with %s', async (_, auth, runs) => {
  const show = jest.fn();
  app.Route('/', auth)(
    class Page {
      static show = show;
    },
    'show',
    { value: show } as any,
  );
  await flush();
  expect(show).toHaveBeenCalledTimes(runs ? 1 : 0);
});

test('@Translate picks a locale however it is spelled', () => {
  const texts = { en_GB: { hi: 'Hello' }, 'de-DE': { hi: 'Hallo' } };
  class Form {
    declare i18n: any;
    hi = (this as any).i18n.hi;
  }
  const greet = (...locale) => {
    class Local extends Form {}
    app.Translate(texts, ...locale)(Local);
    return new Local().hi;
  };
  expect([greet(), greet('de_DE'), greet('en-gb')]).toEqual(['Hello', 'Hallo', 'Hello']);
  expect(() => greet('constructor')).toThrow('no locale "constructor"; there are en_GB, de-DE');
});

test('misuse is named, and nothing breaks outside a browser', async () => {
  class Page {}
  const on = (decorator) => () => decorator(Page.prototype, 'show', { value() {} });
  expect(on(app.Route)).toThrow('@Route on Page.show: it needs an argument');
  expect(on(app.Route('users'))).toThrow('starts with "/"');
  expect(on(app.Route('/', undefined))).toThrow('auth must be a function');
  delete globalThis.location;
  on(app.Route('/'))();
  await flush();
  expect(() => app.navigate('/')).toThrow('it needs a browser');
});

test("a module that comes later takes over its parent's routes, and async failures are shown", async () => {
  class Page {
    @app.Route('/admin') async show() {
      log.push(this.constructor.name);
      throw new Error();
    }
  }
  app.App(class Site {});
  await flush();
  app.AppModule(class Admin extends Page {});
  app.navigate('/admin');
  await flush();
  expect([log, errors.mock.calls.length]).toEqual([['Admin'], 1]);
});

test('an event whose last listener has left can be listened to again', () => {
  app.appEvents.on('ping', () => log.push('left'))();
  app.appEvents.emit('ping');
  app.appEvents.on('ping', () => log.push('new'));
  app.appEvents.emit('ping');
  expect(log).toEqual(['new']);
});

test('navigating to the current place adds nothing to the history', () => {
  const pushState = jest.spyOn(history, 'pushState');
  ['/a', '/a'].forEach(app.navigate);
  expect(pushState).toHaveBeenCalledTimes(1);
});
