import * as b from 'bedeck';
import { flush } from '../support';
import { modes, runIn } from '../support/modes';

const namesOn = (target, member?) => b.readDecorators(target, member).map(({ name }) => name);

let warn: jest.SpyInstance;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation()));

describe.each(modes)('%s', (mode) => {
  const run = (source: string, scope?: object) => runIn(mode, source, scope);

  test('an injected field is no property of the instance, whatever else decorates it', () => {
    const c = new b.DIContainer().provide('port', 80);
    const a = run(`@WithFields class A { @Deprecate @c.Inject('port') port; } return new A();`, {
      c,
    });
    expect([a.port, (a.port = 81), a.port, Reflect.ownKeys(a)]).toEqual([80, 81, 81, []]);
  });

  test('a container that is given a class learns of its providers before it builds one', async () => {
    const c = new b.DIContainer();
    const A = run(`class A { @c.Provide('make') make() {} } return A;`, { c });
    c.provideClass(A, A);
    expect(c.inject('make')).toBe(A.prototype.make);
    await flush();
    expect(warn).not.toHaveBeenCalled();
  });

  test("a class's decorator provides a class that can be built at once", () => {
    const c = new b.DIContainer();
    const A = run(`@c.Provide('a') @Freeze class A { @Once static make() {} } return A;`, { c });
    expect([c.inject('a') instanceof A, namesOn(A), namesOn(A, 'make')]).toEqual([
      true,
      ['Provide', 'Freeze'],
      ['Once'],
    ]);
  });

  test('each class of three generations is named in its own messages', () => {
    const c = run(`
      class A { @Deprecate a() {} }
      class B extends A { @Deprecate static b() {} }
      class C extends B { @Deprecate c() {} }
      return new C();`);
    c.c();
    c.constructor.b();
    c.a();
    expect(warn.mock.calls.flat()).toEqual(['C.c', 'B.b', 'A.a'].map((m) => `${m} is deprecated.`));
  });

  test('a static initializer that uses a member is told its class', () => {
    run(
      'class A { @Deprecate static old = 1; static copy = this.old; @Deprecate static m() {} } A.m();',
    );
    expect(warn).toHaveBeenLastCalledWith('A.m is deprecated.');
  });

  test('a getter and a setter keep their place, each with its decorators', () => {
    const log = [];
    const a = run(
      `class A {
        @Before(() => log.push('get')) get read() { return 1; }
        @Before(() => log.push('set')) set written(_) {}
      }
      return new A();`,
      { log },
    );
    a.written = a.read;
    expect([log, a.written, namesOn(a, 'written')]).toEqual([
      ['get', 'set'],
      undefined,
      ['Before'],
    ]);
    expect(() => (a.read = 2)).toThrow(TypeError);
  });

  test('control reaches the decorators of a method that is overridden', () => {
    const child = run(`
      class Parent { @Memoize make() { return {}; } }
      class Child extends Parent { @Before(() => {}) make() { return super.make(); } @Once other() {} }
      return new Child();`);
    const made = child.make();
    b.control(child, 'other').clear();
    expect(child.make()).toBe(made);
    b.control(child, 'make').clear();
    expect(child.make()).not.toBe(made);
  });
});

test('a decorator of getters alone leaves the setter of a legacy pair as it is', () => {
  class Box {
    writes = 0;
    @b.Memoize get size() {
      return 1;
    }
    set size(_) {
      this.writes++;
    }
  }
  const box = new Box();
  box.size = 1;
  box.size = 1;
  expect(box.writes).toBe(2);
});

test('a function form is no constructor, and has the properties and records of its function', () => {
  const fn = Object.assign(function work() {}, { retries: 1 });
  const wrapped = b.once(b.memoize(fn));
  expect([wrapped.name, wrapped.retries, wrapped.prototype]).toEqual(['work', 1, undefined]);
  expect([namesOn(wrapped), namesOn(fn)]).toEqual([['Once', 'Memoize'], []]);
});

test("a wrapper of another library's between two decorators is called, and passes a signal on", () => {
  jest.useFakeTimers();
  let signal: AbortSignal;
  const inner = b.retry(() => new Promise(() => (signal = b.currentSignal())));
  const foreign = jest.fn(() => inner());
  Reflect.getOwnMetadataKeys(inner).forEach((key) =>
    Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, inner), foreign),
  );
  b.timeout(foreign, 10)().catch(() => {});
  jest.advanceTimersByTime(10);
  jest.useRealTimers();
  expect([foreign.mock.calls.length, signal.aborted]).toEqual([1, true]);
});

test('a class decorator on one class does not silence the warning about another', async () => {
  runIn(
    'legacy, defined fields',
    '@WithFields class A {} class B { @Immutable x = 1; } @WithFields class C extends B {} class D { @Immutable x = 1; }',
  );
  await flush();
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/^@Immutable on D\.x /)]]);
});
