import * as b from 'bedeck';
import { Observe, Watch } from 'bedeck/observe';
import { finished, flush, manual } from '../support';
import { catalogue } from '../support/catalogue';
import { modes, runIn } from '../support/modes';

const namesOn = (target, member?) => b.readDecorators(target, member).map(({ name }) => name);

let warn: jest.SpyInstance;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation()));
afterEach(() => jest.useRealTimers());

test.each(catalogue)('@$name serves every kind of member that is called', async (specimen) => {
  jest.useFakeTimers();
  const Subject = runIn(
    'standard, defined fields',
    `return class Subject {
      @d() async method(x) { return x; }
      @d() static async method(x) { return x; }
      @d() async #method(x) { return x; }
      @d() static async #shared(x) { return x; }
      @d() field = async (x) => x;
      @d() static field = async (x) => x;
      @d() ${specimen.name === 'Deprecate' ? 'accessor' : ''} #field = async (x) => x;
      calls = () => [
        this.method([1]), Subject.method([2]), this.#method([3]), Subject.#shared([4]),
        this.field([5]), Subject.field([6]), this.#field([7]),
      ];
    }`,
    { d: specimen.decorator },
  );
  const subject = new Subject();
  expect((await finished(Promise.all(subject.calls()))).flat()).toEqual([1, 2, 3, 4, 5, 6, 7]);
  for (const member of ['method', '#method', 'field', '#field']) {
    expect(namesOn(subject, member)).toEqual([specimen.name]);
  }
  expect([subject.method.name, subject.method.length]).toEqual(['method', 1]);
});

describe.each(modes.filter((mode) => mode.startsWith('standard')))('%s', (mode) => {
  const run = (source: string, scope?: object) => runIn(mode, source, scope);

  test('records are read before there is any instance, and a child leaves them alone', () => {
    const { Parent, Child } = run(`
      class Parent { @Assign.role('admin') @Memoize(5) find() {} @Assign.a(1) field; }
      class Child extends Parent { @Once find() {} }
      return { Parent, Child };`);
    expect(namesOn(Child, 'find')).toEqual(['Once']);
    expect(namesOn(Parent, 'find')).toEqual(['Assign', 'Memoize']);
    expect([b.readMeta(Parent, 'find'), b.readMeta(Child, 'field')]).toEqual([
      { role: 'admin' },
      { a: 1 },
    ]);
    expect(b.explain(Parent)).toMatch(/^Parent\n.*\nfind +@Assign/);
  });

  test('control and dispose reach public, private and static members', async () => {
    const Counter = run(`return class Counter {
      runs = 0;
      @Memoize next() { return ++this.runs; }
      @Memoize get #total() { return ++this.runs; }
      @Memoize static make() { return {}; }
      @Debounce(1000) async #save() {}
      total = () => this.#total;
      save = () => this.#save();
    }`);
    const counter = new Counter();
    const made = Counter.make();
    expect([counter.next(), counter.total(), counter.next(), counter.total()]).toEqual([
      1, 2, 1, 2,
    ]);
    b.control(counter, 'next').clear();
    b.control(counter, '#total').clear();
    expect([counter.next(), counter.total(), Counter.make() === made]).toEqual([3, 4, true]);
    b.control(Counter.make).clear();
    expect(Counter.make()).not.toBe(made);
    const saving = counter.save();
    b.dispose(counter);
    await expect(saving).rejects.toThrow('@Debounce on Counter.#save: the call was');
  });

  test("a subclass's instance, built first, does not pass for the class", async () => {
    const { Parent, Child } = run(`
      class Parent { @Deprecate old() {} }
      class Child extends Parent {}
      return { Parent, Child };`);
    new Child().old();
    expect([warn.mock.calls, namesOn(Parent, 'old')]).toEqual([
      [['Parent.old is deprecated.']],
      ['Deprecate'],
    ]);
  });

  test.each([
    ['@Memoize({ tll: 1 }) m() {}', '@Memoize on m: unknown option "tll"'],
    ['@Timeout m() {}', '@Timeout on m: it needs an argument'],
    ['@Provide m = 1', '@Provide on m: it needs parentheses'],
    ['@Debounce(1) get m() {}', '@Debounce on m: it cannot decorate a getter'],
    ['@Freeze m() {}', '@Freeze on m: it cannot decorate a method'],
    ['@Lazy m = 1', 'write a getter instead'],
    ['@Bind #m() {}', 'write an arrow function instead'],
    ['@Immutable #m = {}', '@Immutable on #m: it cannot follow this field; write `accessor #m`'],
  ])('%s fails at definition', (member, message) => {
    expect(() => run(`class A { ${member} }`)).toThrow(message);
  });

  test.each([
    ['@Memoize m = 1', '@Memoize on A.m: it cannot decorate a field that is given no function'],
    ['@Memoize #m', '@Memoize on A.#m: it cannot follow this field; write `accessor #m`'],
  ])('%s fails at construction', (member, message) => {
    expect(() => run(`class A { ${member} } new A();`)).toThrow(message);
  });

  test.each(['', 'accessor ', 'static ', 'static accessor '])(
    'field decorators work on "%sfield", inside the constructor too',
    async (prefix) => {
      const changes = [];
      const { A, inside } = run(
        `let inside;
        @Seal class A {
          @Immutable ${prefix}hosts = ['a'];
          @Immutable ${prefix}late;
          @Observe(note) ${prefix}state = { n: 1 };
          @Deprecate ${prefix}old = 1;
          constructor() { inside = Object.isFrozen((this.hosts ? this : A).hosts); }
        }
        return { A, inside: () => inside };`,
        { Observe, note: (path) => changes.push(path) },
      );
      const instance = new A();
      const self = prefix.includes('static') ? A : instance;
      self.late = 1;
      self.state.n++;
      self.state = {};
      expect([inside(), self.late, changes]).toEqual([true, 1, ['n', '']]);
      expect(() => (self.hosts = [])).toThrow('@Immutable on A.hosts: it cannot be assigned again');
      expect(() => (self.late = 2)).toThrow('cannot be assigned again');
      await flush();
      expect(warn).not.toHaveBeenCalled();
      expect([self.old, warn.mock.calls]).toEqual([1, [['A.old is deprecated.']]]);
    },
  );

  test('a field stays in JSON, and a subclass may declare it again', () => {
    const [parent, child] = run(`
      class Parent { @Immutable hosts = ['a']; }
      @WithFields class Child extends Parent { @Immutable hosts = ['b']; }
      return [new Parent(), new Child()];`);
    expect(JSON.stringify([parent, child])).toBe('[{"hosts":["a"]},{"hosts":["b"]}]');
    expect(Object.isFrozen(child.hosts)).toBe(true);
  });

  test('a private accessor is followed', () => {
    const vault = run(`return new (class Vault {
      @Immutable accessor #keys = ['a'];
      @Memoize accessor make = () => ({});
      keys = () => this.#keys;
      reset = () => (this.#keys = []);
    })()`);
    expect([Object.isFrozen(vault.keys()), vault.make() === vault.make()]).toEqual([true, true]);
    expect(vault.reset).toThrow('cannot be assigned again');
  });

  test('@Bind works above and beneath other decorators, and with super', () => {
    const { child, Child } = run(
      `class Parent { @Bind @Memoize who() { return [this]; } @Bind static who() { return this; } }
      class Child extends Parent { @Twice @Memoize @Bind who() { return super.who(); } }
      return { child: new Child(), Child };`,
      {
        Twice: (method) =>
          function () {
            return [...method.call(this), ...method.call(this)];
          },
      },
    );
    const [{ who }, { who: which }] = [child, Child];
    expect([who(), which(), who === child.who]).toEqual([[child, child], Child, true]);
    expect(Reflect.ownKeys(child)).toEqual([]);
  });

  test('@Mixin copies decorated members from a class that was never built', () => {
    const duck = run(`
      class Swims { @Bind @Memoize swim() { return [this]; } }
      @Mixin(Swims) class Duck { @Once quack() {} }
      return new Duck();`);
    const { swim } = duck;
    expect([swim()[0] === duck, swim() === swim()]).toEqual([true, true]);
    expect([namesOn(duck, 'swim'), namesOn(duck, 'quack')]).toEqual([
      ['Bind', 'Memoize'],
      ['Once'],
    ]);
  });

  test("compose takes other libraries' decorators, on every kind of member", () => {
    const a = run(
      `const Kept = compose(Immutable, Plus('b'), Assign.a(1), Plus('c'));
      @compose(Freeze, Assign.b(2)) class A {
        @Kept field = 'a';
        @Kept accessor stored = 'a';
        @compose(Assign.c(3), Memoize) make() { return {}; }
      }
      return new A();`,
      {
        Plus: (suffix) => (_value, context) => {
          const init = (text) => text + suffix;
          return context.kind === 'field' ? init : { init };
        },
      },
    );
    expect([a.field, a.stored, a.make() === a.make()]).toEqual(['abc', 'abc', true]);
    expect([b.readMeta(a), b.readMeta(a, 'field'), Object.isFrozen(a)]).toEqual([
      { b: 2 },
      { a: 1 },
      true,
    ]);
    expect(() => (a.stored = '')).toThrow(TypeError);
  });

  test('createDecorator knows its class in the wrapper, and says so before', () => {
    const Named = b.createDecorator('Named', (_method, site) => () => [site.class, site.meta]);
    const Eager = b.createDecorator('Eager', (method, site) => site.class && method);
    const A = run('return class A { @Assign.a(1) @Named m() {} }', { Named });
    expect(new A().m()).toEqual([A, { a: 1 }]);
    expect(() => run('class A { @Eager m() {} }', { Eager })).toThrow('site.class in the wrapper');
  });

  test('injection reaches fields of every kind, before the constructor reads them', async () => {
    const c = new b.DIContainer().provide('port', 80).provideFactory('db', async () => 'ready');
    const Server = run(
      `@c.Provide() class Server {
        @c.Inject('port') port;
        @c.Inject('port') #port;
        @c.Inject('db') accessor #db;
        @c.Inject('port') static port;
        @c.Provide('scheme') static #scheme = 'https';
        @c.Provide('make') @Memoize make() { return {}; }
        seen = [this.port, this.#port, this.#db, Server.port];
      }
      return Server;`,
      { c },
    );
    expect(JSON.stringify(await c.injectAsync(Server))).toBe('{"seen":[80,80,"ready",80]}');
    expect([c.inject('scheme'), c.inject('make')]).toEqual(['https', Server.prototype.make]);
  });

  test('injection by declared type says what to write', () => {
    const c = new b.DIContainer();
    const { A, B } = run(
      `class Repo {}
      class A { @c.Inject() repo: Repo; }
      @c.Provide() class B { constructor(repo: Repo) {} }
      return { A, B };`,
      { c },
    );
    expect(() => new A().repo).toThrow(/Nothing provides "repo" .*write @Inject\(token\)/);
    expect(() => c.inject(B)).toThrow(/deps: .* the only way under standard decorators/);
  });

  test('a decorator that needs its class warns if nothing reveals it', async () => {
    const settings = { theme: 'light' };
    const seen = [];
    const source = (decorator) =>
      `${decorator} class A { @Watch(settings, 'theme') m() { seen.push(this); } } return A;`;
    const A = run(source('@WithFields'), { Watch, settings, seen });
    await flush();
    const a = new A();
    settings.theme = 'dark';
    expect([seen, warn.mock.calls]).toEqual([[a], []]);
    run(source(''), { Watch, settings, seen });
    await flush();
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/^@Watch on m .*Put @WithFields/)]]);
  });
});

describe.each([
  ['standard', 'standard'],
  ['standard', 'legacy'],
  ['legacy', 'standard'],
])('a named lock of a %s parent and a %s child', (...[parent, child]) => {
  test.each(['instance', 'class'])('is one lock, with scope %s', async (scope) => {
    const { runs, work } = manual();
    const member = (name) => `@Mutex({ name: 'a', scope }) ${name}() { return work(); }`;
    const define = (mode, source, Parent?) =>
      runIn(`${mode}, defined fields` as never, source, { work, scope, Parent });
    const Parent = define(parent, `class A { ${member('read')} } return A;`);
    const Child = define(child, `class B extends Parent { ${member('write')} } return B;`, Parent);
    const instance = new Child();
    (scope === 'class' ? new Parent() : instance).read();
    instance.write();
    await flush();
    expect(runs).toHaveLength(1);
    runs[0].resolve();
    await flush();
    expect(runs).toHaveLength(2);
  });
});
