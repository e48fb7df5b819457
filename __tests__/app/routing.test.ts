import { deferred, flush } from '../support';

let app: typeof import('bedeck/app');
let log: any[];
let entries: string[];

beforeEach(async () => {
  const location = new URL('https://example.com/');
  entries = ['/'];
  const go = (replace: boolean) => (_state, _title, path) => {
    location.href = new URL(path, location).href;
    if (replace) entries.pop();
    entries.push(location.pathname + location.hash);
  };
  const history = { pushState: go(false), replaceState: go(true) };
  Object.assign(globalThis, { location, history, addEventListener() {} });
  log = [];
  jest.resetModules();
  app = await import('bedeck/app');
});

/** Defines a route, on a class that is no module, which logs its params. */
async function route(path: string, ...auth: any[]) {
  class Page {
    @app.Route(path, ...auth) show(params) {
      log.push(params);
    }
  }
  await flush();
  return Page;
}

describe('an async onStart', () => {
  test('is awaited by the modules and by every route', async () => {
    const session = deferred();
    let signedIn = false;
    app.appEvents.on('appStarted', () => log.push('appStarted'));
    app.navigate('/admin');
    app.App(
      class Site {
        async onStart() {
          signedIn = await session.promise;
        }
      },
    );
    class Admin {
      @app.Route('/admin', () => signedIn) show() {
        log.push('admin');
      }
    }
    app.AppModule(Admin);
    await route('/:page', () => signedIn);
    expect(log).toEqual([]);
    session.resolve(true);
    await flush();
    expect(log).toEqual(['appStarted', { page: 'admin' }, 'admin']);
  });

  test('that fails is shown, and the modules still start', async () => {
    const errors = jest.spyOn(console, 'error').mockImplementation();
    const error = new Error('offline');
    app.appEvents.on('moduleStarted', () => log.push('moduleStarted'));
    app.AppModule(class Pages {});
    app.App(
      class Site {
        onStart = () => Promise.reject(error);
      },
    );
    await flush();
    expect([log, errors.mock.calls]).toEqual([
      ['moduleStarted'],
      [['@App on Site failed:', error]],
    ]);
  });
});

describe('app.modules', () => {
  function startWith(Site) {
    let site;
    app.appEvents.on('appStarted', (started) => (site = started));
    app.AppModule(class Early {});
    app.App(Site);
    app.AppModule(class Late {});
    return site;
  }

  test('holds the modules by class name', () => {
    const { modules } = startWith(class Site {});
    expect(Object.keys(modules)).toEqual(['Early', 'Late']);
    expect(modules.Late.constructor.name).toBe('Late');
  });

  test("leaves the application's own alone", () => {
    class Site {
      modules = { own: true };
    }
    expect(startWith(Site).modules).toEqual({ own: true });
  });
});

describe('navigating to the current place', () => {
  test.each<[string, (yes: boolean, allow) => unknown]>([
    ['false', (yes) => yes],
    ['a promise of false', async (yes) => yes],
    ['silence', (yes, allow) => void (yes && allow(true))],
    ['a throw', (yes) => yes || JSON.parse('{')],
  ])('asks a route again that was denied by %s, and runs it once', async (_, answer) => {
    jest.spyOn(console, 'error').mockImplementation();
    let signedIn = false;
    await route('/:denied', (allow) => answer(signedIn, allow));
    await route('/:open');
    for (signedIn of [false, false, true, true]) {
      app.navigate('/admin');
      await flush();
    }
    expect([log, entries]).toEqual([
      [{ open: 'admin' }, { denied: 'admin' }],
      ['/', '/admin'],
    ]);
  });

  test.each([
    ['at once', () => (app.navigate('/login'), false)],
    ['later', async () => (await null, app.navigate('/login'), false)],
  ])('does not loop when auth redirects to itself %s', async (_, redirect) => {
    const auth = jest.fn(redirect as () => unknown);
    await route('/:page', auth);
    app.navigate('/admin');
    await flush();
    expect(auth).toHaveBeenCalledTimes(2);
  });
});

test.each(['/login', '#/login'])('a redirect to %s replaces the history entry', async (path) => {
  await route('/admin', () => (app.navigate(path, { replace: true }), false));
  await route('/login');
  app.navigate('/admin');
  expect([log, entries]).toEqual([[{}], ['/', path === '/login' ? path : `/admin${path}`]]);
  expect(() => app.navigate('/', { push: true } as any)).toThrow('unknown option "push"');
});

test.each([
  ['/files/*', '/files/a/b%20c.txt', [{ '*': 'a/b c.txt' }]],
  ['/files/*', '/files', [{ '*': '' }]],
  ['/files/*', '/other/a', []],
  ['/users/:id?', '/users/7', [{ id: '7' }]],
  ['/users/:id?', '/users', [{}]],
  ['/users/:id?', '/users/7/8', []],
  ['/:lang?/about', '/about', [{}]],
  ['/:lang?/about', '/de/about', [{ lang: 'de' }]],
  ['/users/:id', '/users', []],
  ['/jobs:list', '/jobs:list', [{}]],
])('%s at %s runs with %j', async (pattern, path, expected) => {
  const warn = jest.spyOn(console, 'warn');
  await route(pattern);
  app.navigate(path);
  expect([log, warn.mock.calls]).toEqual([expected, []]);
});

test.each(['*.pdf', ':path*', ':id(\\d+)', 'search?q=1', 'user-:id', 'a%20b'])(
  'the segment %s is warned of',
  async (segment) => {
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    await route(`/a/${segment}`);
    expect(warn.mock.calls).toEqual([[expect.stringContaining(`Page.show: "${segment}"`)]]);
  },
);
