import { DIContainer } from 'bedeck';
import { isCollected } from '../support';

let container: DIContainer;
let Handler: new () => { tenant: string; early: string };
const scoped = { lifetime: 'scoped' } as const;
const scopeOf = (tenant: string) => container.createScope().provide('tenant', tenant);

beforeEach(() => {
  container = new DIContainer().provide('tenant', 'root');
  class Subject {
    @container.Inject('tenant') declare tenant: string;
    early = (this as any).tenant;
  }
  Handler = Subject;
});

describe("a field read in a constructor has the scope's value", () => {
  test.each(['scoped', 'transient'] as const)('under a %s factory', (lifetime) => {
    container.provideFactory(Handler, () => new Handler(), { lifetime });
    const handlers = ['a', 'b'].map((tenant) => scopeOf(tenant).inject(Handler));
    expect(handlers.map(({ early, tenant }) => early + tenant)).toEqual(['aa', 'bb']);
  });

  test('under async factories that overlap', async () => {
    container.provideFactory(Handler, async () => (await null, new Handler()), scoped);
    const handlers = await Promise.all(
      ['a', 'b'].map((name) => scopeOf(name).injectAsync(Handler)),
    );
    expect(handlers.map(({ early, tenant }) => early + tenant)).toEqual(['aa', 'bb']);
  });

  test('under the constructor of a class that the scope builds', () => {
    class Outer {
      helper = new Handler();
    }
    container.provideClass(Outer, Outer, { lifetime: 'transient' });
    const scope = scopeOf('a');
    expect([1, 2, 3].map(() => scope.inject(Outer).helper.early)).toEqual(['a', 'a', 'a']);
  });
});

describe("a field keeps the root's value while a scope builds", () => {
  const readIn = (tenant: string, read: () => unknown) =>
    scopeOf(tenant).provideFactory('read', read).inject('read');

  test('in a singleton that the scope needs', () => {
    container.provideFactory(Handler, () => new Handler());
    expect(readIn('a', () => container.inject(Handler).early)).toBe('root');
  });

  test('in a singleton whose constructor asks the scope', () => {
    class Host {
      @container.Inject('tenant') declare tenant: string;
      seen = readIn('a', () => this.tenant);
    }
    expect(container.provideClass(Host, Host).inject(Host).seen).toBe('root');
  });

  test('on a class, a provided value and an object in use before', () => {
    class Quiet {
      @container.Inject('tenant') declare tenant: string;
      @container.Inject('tenant') static tenant: string;
    }
    const [provided, used] = [new Quiet(), new Handler()];
    container.provide('provided', provided);
    expect(readIn('a', () => provided)).toBe(provided);
    const tenants = readIn('b', () => [Quiet, provided, used].map(({ tenant }) => tenant));
    expect(tenants).toEqual(['root', 'root', 'root']);
  });

  test('on a singleton that a scoped factory passes on', () => {
    container
      .provideClass(Handler, Handler)
      .provideFactory('same', (c) => c.inject(Handler), scoped);
    expect(scopeOf('a').inject<any>('same').tenant).toBe('root');
  });
});

test('an object that no container built never keeps what one scope gave it', () => {
  class Shared {
    @container.Inject('session') declare session: string;
  }
  const shared = new Shared();
  container.provideFactory('session', (c) => c.inject('tenant'), { lifetime: 'transient' });
  container.provideFactory('read', () => shared.session, scoped);
  const seen = [scopeOf('a').inject('read'), scopeOf('b').inject('read'), shared.session];
  expect(seen).toEqual(['a', 'b', 'root']);
});

test('an object from a pool resolves from the scope that has it now', async () => {
  const pooled = new Handler();
  container.provideFactory(Handler, () => pooled, scoped);
  const first = scopeOf('a');
  expect(first.inject(Handler).tenant).toBe('a');
  const disposal = first.dispose();
  scopeOf('b').inject(Handler);
  await disposal;
  expect(pooled.tenant).toBe('b');
});

test("a container's own field does not resolve from an unrelated one that built the object", () => {
  const other = new DIContainer().provide('tenant', 'other').provideClass(Handler, Handler);
  expect(other.inject(Handler).tenant).toBe('root');
});

test('a scope sees a change two levels up, in what it has built before', () => {
  container.provideClass('list', Array as any, { deps: ['tenant'], lifetime: 'transient' });
  const middle = container.createScope().provideAlias('alias', 'list');
  const scope = middle.createScope();
  const thrice = () => [1, 2, 3].flatMap(() => scope.inject<string[]>('alias')).join();
  expect(thrice()).toBe('root,root,root');
  container.provide('tenant', 'new');
  expect(thrice()).toBe('new,new,new');
  container.remove('tenant');
  expect(thrice).toThrow('Nothing provides "tenant": "alias" -> "list" -> "tenant"');
});

describe('memory', () => {
  test('a replaced provider is collected, with what it built', async () => {
    const use = () =>
      new WeakRef(container.provideFactory('a', () => ({}), scoped).inject<object>('a'));
    const first = use();
    use();
    expect(await isCollected(first)).toBe(true);
  });

  test('a disposed container lets go of what it built', async () => {
    const built = new WeakRef(container.provideFactory('a', () => ({})).inject<object>('a'));
    await container.dispose();
    expect(await isCollected(built)).toBe(true);
  });

  test("a singleton's factory does not hold the scope that asked first", async () => {
    container.provideFactory('db', async () => ({ opened: Promise.resolve() }));
    container.provideFactory('request', (c) => c.injectAsync('db'), scoped);
    const use = async () => {
      const scope = scopeOf('a');
      await scope.injectAsync('request');
      return new WeakRef(scope);
    };
    expect(await isCollected(await use())).toBe(true);
  });
});

describe('a singleton that captures a scoped dependency', () => {
  let warn: jest.SpyInstance;
  class Cache {}
  beforeEach(() => {
    warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    container.provideFactory('request', () => ({}), scoped);
  });
  const withField = () => {
    class Holder {
      @container.Inject('request') declare request;
    }
    return Holder;
  };

  describe.each(['inject', 'injectAsync'])('is warned of by %s', (method) => {
    test.each([
      ['a parameter', () => container.provideClass('cache', Cache, { deps: ['request'] })],
      ['a field', () => container.provideClass('cache', withField())],
      ['a factory', () => container.provideFactory('cache', (c) => c.inject('request'))],
      [
        "a field of a factory's result",
        () => container.provideFactory('cache', () => new (withField())()),
      ],
    ])('through %s', async (_name, provide) => {
      provide();
      await scopeOf('a')[method]('cache');
      await scopeOf('b')[method]('cache');
      expect(warn.mock.calls).toEqual([
        [expect.stringMatching(/singleton.*scoped.*make it scoped too: "cache" -> "request"/)],
      ]);
    });
  });

  test('is warned of through transients, once however many scopes register it', () => {
    container.provideAlias('alias', 'request');
    for (const tenant of 'ab')
      scopeOf(tenant)
        .provideClass(Cache, Cache, { deps: ['alias'] })
        .inject(Cache);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('Cache -> "alias" -> "request"')]]);
  });

  test('is not blamed on what holds it', () => {
    container.provideClass(Cache, Cache, { deps: ['request'] });
    container.provideClass('app', Cache, { deps: [Cache] }).inject('app');
    expect(warn.mock.calls).toEqual([[expect.not.stringContaining('app')]]);
  });

  test('is not one that is scoped or transient, or that opens a scope of its own', () => {
    for (const lifetime of ['scoped', 'transient'] as const)
      container.provideClass(lifetime, Cache, { deps: ['request'], lifetime }).inject(lifetime);
    container.provideFactory('job', (c) => c.createScope().inject('request')).inject('job');
    expect(warn).not.toHaveBeenCalled();
  });
});

test("a class's constructor is looked into once, not by each scope", () => {
  class Session {}
  const root = new DIContainer().provideClass(Session, Session, { lifetime: 'scoped' });
  root.createScope().inject(Session);
  const reads = jest.spyOn(Reflect, 'getOwnMetadata');
  root.createScope().inject(Session);
  expect(reads).not.toHaveBeenCalled();
  reads.mockRestore();
});
