import { DIContainer, Freeze, ResolutionError, token } from 'bedeck';
import { isCollected } from '../support';

let container: DIContainer;
beforeEach(() => (container = new DIContainer()));

class Holder {
  args: any[];
  constructor(...args) {
    this.args = args;
  }
}
class Api extends Holder {}
class Repo extends Holder {}
const withTypes = (...types) => Reflect.metadata('design:paramtypes', types);

test('every kind of token and provider', () => {
  abstract class Port {}
  const [symbol, typed] = [Symbol('s'), token<number>('n')];
  container
    .provide('nothing', undefined)
    .provide(symbol, false)
    .provideFactory(typed, (asked) => (asked === container ? 0 : 1))
    .provideClass(Port, Api, { deps: [symbol, typed, 'nothing'] })
    .provideAlias('port', Port);
  expect(container.inject('port')).toBe(container.inject(Port));
  expect(container.inject<Api>('port').args).toEqual([false, 0, undefined]);
  expect([container.has('nothing'), container.remove('nothing'), container.has('nothing')]).toEqual(
    [true, true, false],
  );
  expect(container.inject('nothing', { optional: true })).toBeUndefined();
});

test('providing again replaces, and multi adds, in a scope too', () => {
  container.provide('a', 1).provideClass(Api, Api, { deps: ['a'], lifetime: 'transient' });
  const scope = container.createScope();
  expect(scope.inject(Api).args).toEqual([1]);
  container.provide('a', 2).provide('a', 3, { multi: true });
  expect(scope.inject(Api).args).toEqual([3]);
  scope.provideFactory('a', () => 4, { multi: true });
  expect([container.injectAll('a'), scope.injectAll('a'), scope.injectAll('b')]).toEqual([
    [2, 3],
    [2, 3, 4],
    [],
  ]);
  expect(scope.provide('a', 5).injectAll('a')).toEqual([5]);
});

test.each([
  ['singleton', true, true, 'root'],
  ['scoped', true, false, 'scope'],
  ['transient', false, false, 'scope'],
])('a %s', (lifetime: any, sameInScope, sameAcross, builtFrom) => {
  container.provide('where', 'root').provideClass(Api, Api, { lifetime, deps: ['where'] });
  const scope = container.createScope().provide('where', 'scope');
  const api = scope.inject(Api);
  expect([api === scope.inject(Api), api === container.inject(Api)]).toEqual([
    sameInScope,
    sameAcross,
  ]);
  expect([api.args[0], container.inject('where')]).toEqual([builtFrom, 'root']);
});

describe('constructor parameters', () => {
  test('come from types, tokens and defaults, and are inherited', () => {
    container.provideClass(Repo, Repo).provide('url', 'here');
    @withTypes(Repo, String, Object, Number)
    class Base {
      constructor(
        public repo,
        @container.Inject('url') public url,
        @container.Inject('none', { optional: true }) public none,
        public retries = 3,
      ) {}
    }
    @container.Provide()
    class Child extends Base {
      extra = 1;
    }
    @container.Provide()
    class Own extends Base {
      constructor() {
        super(null, 'own', null);
      }
    }
    expect({ ...container.inject(Child) }).toEqual({
      repo: container.inject(Repo),
      url: 'here',
      retries: 3,
      extra: 1,
    });
    container.remove('url');
    expect(container.inject(Own).url).toBe('own');
  });

  test('without a token say what is missing', () => {
    class Plain {
      constructor(_repo) {}
    }
    @withTypes(Object)
    class Vague extends Plain {}
    container.provideClass(Plain, Plain).provideClass(Vague, Vague);
    expect(() => container.inject(Plain)).toThrow(/Parameter 0 of Plain.*design:paramtypes.*deps/);
    Reflect.defineMetadata('design:paramtypes', [Object], Plain);
    expect(() => container.provideClass(Plain, Plain).inject(Plain)).toThrow(
      'its type is no class',
    );
  });
});

test('errors give the whole path, through factories too', () => {
  container
    .provideClass(Api, Api, { deps: [Repo] })
    .provideFactory(Repo, (c) => c.inject('DB_URL'));
  expect(() => container.inject(Api)).toThrow(
    new ResolutionError('Nothing provides "DB_URL": Api -> Repo -> "DB_URL"'),
  );
  expect(() => container.inject(Api, { optional: true })).toThrow('DB_URL');
  container.provideAlias('DB_URL', Api);
  expect(() => container.inject(Api)).toThrow(/each other.*: Api -> Repo -> "DB_URL" -> Api$/);
  expect(container.provide('DB_URL', 'url').inject(Api).args).toEqual(['url']);
  expect(() => container.inject(undefined)).toThrow('import cycle');
  expect(() => container.provideClass('x', Api, { lifetime: 'once' as any })).toThrow(TypeError);
});

test('@Provide follows a class that a decorator above replaces', () => {
  @Freeze
  @container.Provide()
  class Config {}
  @Freeze
  @container.Provide('named')
  class Named {}
  expect(container.inject('named')).toBeInstanceOf(Named);
  expect([Config, 'named'].map((each) => Object.isFrozen(container.inject(each)))).toEqual([
    true,
    true,
  ]);
});

test('validate lists every problem and builds nothing', () => {
  const factory = jest.fn();
  class Page {
    @container.Inject('title') declare title;
    @container.Inject('footer', { optional: true }) declare footer;
    @container.Inject(Page) declare self;
  }
  container
    .provideClass(Page, Page)
    .provideClass(Api, Api, { deps: [Repo] })
    .provideClass(Repo, Repo, { deps: [Api] })
    .provideFactory('request', factory, { lifetime: 'scoped' })
    .provideAlias('alias', 'request')
    .provideFactory('cache', factory, { deps: ['alias'] });
  expect(() => container.validate()).toThrow(
    /valid:\n- Nothing.*: Page -> "title"\n- .*: Api -> Repo -> Api\n- .*scoped.*: "cache" -> "alias" -> "request"$/,
  );
  container.provide('title', '').provide(Repo, null).remove('cache');
  container.validate();
  expect(factory).not.toHaveBeenCalled();
});

test('graph draws Mermaid, in which a token stays text', () => {
  class Page {
    @container.Inject('DB_URL') declare url;
  }
  container
    .provideClass(Page, Page, { deps: ['"]\n<b>'], lifetime: 'scoped' })
    .provide('DB_URL', 1);
  expect(container.graph().split('\n  ')).toEqual([
    'graph TD',
    'n0["Page (scoped)"]',
    'n1["#quot;#92;#quot;#93;#92;n#60;b#62;#quot; (missing)"]',
    'n2["#quot;DB_URL#quot; (value)"]',
    'n0 --> n1',
    'n0 -.-> n2',
  ]);
});

test('dispose ends what this container built, once each, latest first, past failures', async () => {
  const log = [];
  const resource = (name, method: any = 'dispose') => ({
    async [method]() {
      log.push(name);
      if (name === 'failing') throw new Error(name);
    },
  });
  container.provideFactory('parent', () => resource('parent')).provide('given', resource('given'));
  const scope = container.createScope();
  const tokens = {
    first: () => resource('first', Symbol.dispose),
    failing: () => resource('failing'),
    last: () => resource('last', Symbol.asyncDispose),
    again: (c) => c.inject('last'),
    borrowed: (c) => c.inject('parent'),
    passed: (c) => c.inject('given'),
  };
  for (const [name, factory] of Object.entries(tokens))
    scope.provideFactory(name, factory).inject(name);
  await expect(scope[Symbol.asyncDispose]()).rejects.toMatchObject({
    errors: [new Error('failing')],
  });
  await scope.dispose();
  expect(log).toEqual(['last', 'failing', 'first']);
  expect(() => scope.inject('first')).toThrow('disposed of');
  expect(container.inject('parent')).toBeDefined();
});

test('a dropped scope is collected', async () => {
  container.provideClass(Api, Api, { lifetime: 'scoped' }).provideClass(Repo, Repo);
  const use = () => {
    const scope = container.createScope();
    scope.inject(Repo);
    return new WeakRef(scope.inject(Api));
  };
  expect(await isCollected(use())).toBe(true);
});

test('a disposer may dispose of its container', async () => {
  container.provideFactory('self', (c) => c).inject('self');
  await expect(container.dispose()).resolves.toBeUndefined();
});

test('text that looks like a constructor is not taken for one', () => {
  class Base {
    constructor(@container.Inject('url') public url) {}
  }
  class Child extends Base {
    m() {
      return [/\(/, 'constructor() { super(1) }'];
    }
  }
  expect(container.provide('url', 1).provideClass(Child, Child).inject(Child).url).toBe(1);
});

describe('unusual graphs', () => {
  test('the graph labels aliases, and an absent optional dependency is valid', () => {
    class Consumer {
      constructor(
        @container.Inject('value') _value,
        @container.Inject('other', { optional: true }) _other,
      ) {}
    }
    container.provide('value', 1).provideAlias('alias', 'value').provideClass(Consumer, Consumer);
    expect(container.graph()).toContain('alias#quot; (alias)');
    expect(container.graph()).toContain('other#quot; (missing)');
    expect(() => container.validate()).not.toThrow();
  });

  test('a transient class gets all its arguments each time, an absent optional one too', () => {
    class Wide extends Holder {}
    container.Inject('absent', { optional: true })(Wide, undefined, 0);
    for (const index of [1, 2, 3]) {
      container.provide(`n${index}`, index);
      container.Inject(`n${index}`)(Wide, undefined, index);
    }
    container.provideClass(Wide, Wide, { lifetime: 'transient' });
    const built = [1, 2, 3].map(() => container.inject(Wide));
    expect(built.map(({ args }) => args)).toEqual(Array(3).fill([undefined, 1, 2, 3]));
    expect(new Set(built).size).toBe(3);
  });

  test('a class without a name is called anonymous', () => {
    expect(() => container.inject(class {})).toThrow('(anonymous class)');
  });

  test('injectAll refuses a container that was disposed of', async () => {
    await container.provide('a', 1).dispose();
    expect(() => container.injectAll('a')).toThrow('disposed of');
  });
});

test('every instance of a transient class is disposed of', async () => {
  const dispose = jest.fn();
  class Handle {
    dispose() {
      dispose(this);
    }
  }
  container.provideClass(Handle, Handle, { lifetime: 'transient' });
  [1, 2, 3].forEach(() => container.inject(Handle));
  await container.dispose();
  expect(new Set(dispose.mock.calls.flat()).size).toBe(3);
});

test('a factory may give an object without a prototype', () => {
  const bare = Object.create(null);
  expect(container.provideFactory('bare', () => bare).inject('bare')).toBe(bare);
});

test('a transient that was built before still gives the whole path, and finds a cycle', () => {
  let needs;
  class Fickle {
    constructor() {
      if (needs) container.inject(needs);
    }
  }
  container.provideClass(Fickle, Fickle, { lifetime: 'transient' });
  container.provideClass(Api, Api, { lifetime: 'transient', deps: [Fickle] }).inject(Api);
  needs = 'url';
  expect(() => container.inject(Api)).toThrow('Api -> Fickle -> "url"');
  needs = Api;
  expect(() => container.inject(Api)).toThrow('Api -> Fickle -> Api');
});
