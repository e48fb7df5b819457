import * as b from 'bedeck';
import { Observe } from 'bedeck/observe';
import { babelField, flush } from '../support';
import { modes, runIn } from '../support/modes';

let warn: jest.SpyInstance;
let changes: unknown[][];
beforeEach(() => {
  warn = jest.spyOn(console, 'warn').mockImplementation();
  changes = [];
});

const Noted: any = Observe((_path, value, previous) => void changes.push([previous, value]));

describe.each(modes)('%s', (mode) => {
  const run = (source: string, scope?: object) => runIn(mode, source, { Noted, ...scope });

  test.each(['', '@WithFields'])(
    "a subclass has its parent's static field until it assigns its own: %s",
    async (decorator) => {
      const [A, B, C] = run(`
        ${decorator} class A { @Noted static level = 1; }
        class B extends A {}
        class C extends B {}
        return [A, B, C];`);
      await flush();
      A.level = 2;
      expect([A.level, B.level, C.level]).toEqual([2, 2, 2]);
      B.level = 3;
      A.level = 4;
      expect([A.level, B.level, C.level]).toEqual([4, 3, 3]);
      expect(changes).toEqual([
        [1, 2],
        [2, 3],
        [2, 4],
      ]);
      expect([Object.keys(A), Object.keys(B)]).toEqual([['level'], []]);
    },
  );

  test("a static field that is declared again starts without its parent's value", async () => {
    const [A, B] = run(`
      class A { @Immutable static id = 1; }
      class B extends A { @Immutable static id; }
      return [A, B];`);
    await flush();
    expect([B.id, (B.id = 2), B.id, A.id]).toEqual([undefined, 2, 2, 1]);
  });

  test('a field is shown once it has a value, and never on the prototype', () => {
    const a = run('@WithFields class A { @Noted early = 1; @Noted late; } return new A();');
    const keysIn = (object) => Object.keys(object).filter((key) => key !== 'constructor');
    expect([keysIn(a), keysIn(Object.getPrototypeOf(a))]).toEqual([['early'], []]);
    a.late = 2;
    expect([{ ...a }, delete a.early]).toEqual([{ early: 1, late: 2 }, true]);
  });

  test('each of two decorators sees every write once', () => {
    const a = run('@WithFields class A { @Noted @Deprecate x = 1; } return new A();');
    expect(warn).not.toHaveBeenCalled();
    a.x = 2;
    expect([changes, warn.mock.calls]).toEqual([[[1, 2]], [['A.x is deprecated.']]]);
  });

  test('a field with no initial value takes the first write after construction for a change', () => {
    const a = run('@WithFields class A { @Noted x; } return new A();');
    a.x = 1;
    a.x = undefined;
    expect(changes).toEqual([
      [undefined, 1],
      [1, undefined],
    ]);
  });

  test('a frozen instance names the field that is assigned', () => {
    const a = run('@Freeze class A { @Noted x = 1; } return new A();');
    expect(() => (a.x = 2)).toThrow(new TypeError('Cannot assign x: it is frozen.'));
  });

  test('an instance in a static has working fields', () => {
    const A = run(
      '@WithFields class A { @Immutable x = []; static first = new this(); } return A;',
    );
    expect(() => (A.first.x = [])).toThrow('cannot be assigned again');
  });

  test('reading the prototype injects nothing', () => {
    const create = jest.fn(() => 80);
    const c = new b.DIContainer().provideFactory('port', create);
    const A = run(`@WithFields class A { @c.Inject('port') port; } return A;`, { c });
    expect([A.prototype.port, create.mock.calls]).toEqual([undefined, []]);
    expect(new A().port).toBe(80);
  });

  describe('a field that holds a function', () => {
    const define = (decorators = '@Memoize', scope?: object) =>
      run(`@WithFields class A { ${decorators} make = () => ({}); } return A;`, scope);

    test.each([undefined, null])('may be emptied with %p', (nothing) => {
      expect(Object.assign(new (define())(), { make: nothing }).make).toBe(nothing);
    });

    test('keeps its results when the same function is put back', () => {
      const a = new (define())();
      const { make } = a;
      const made = make();
      a.make = make;
      expect(a.make()).toBe(made);
    });

    test('keeps results that all instances share when one is given another function', () => {
      const A = define(`@Memoize({ scope: 'class' })`);
      const made = new A().make();
      expect(Object.assign(new A(), { make: () => 'other' }).make()).toBe(made);
    });

    test('can be replaced under decorators that keep no results', async () => {
      const a = new (define('@Before(() => {}) @Mutex'))();
      await a.make();
      a.make = () => 'other';
      expect(await a.make()).toBe('other');
    });

    test("shares a stub's properties with it, and is reached through control", () => {
      const stub = Object.assign(() => ({}), { calls: 1 });
      const { make } = Object.assign(new (define())(), { make: stub });
      make.calls = 0;
      expect([stub.calls, Object.getOwnPropertyDescriptor(make, 'length').value]).toEqual([0, 0]);
      expect(b.readDecorators(make).map(({ name }) => name)).toEqual(['Memoize']);
    });

    test("calls another instance's function when a wrapper passes that instance", () => {
      const OnOther = b.Decorate((method: any) => () => method.call(other));
      const A = define('@OnOther', { OnOther });
      const other = Object.assign(new A(), { make: () => 'other' });
      expect(new A().make()).toBe('other');
    });
  });
});

describe('under Babel', () => {
  function define(initializer: (() => unknown) | null, ...decorators: any[]): any {
    class A {}
    babelField(A.prototype, 'x', initializer, ...decorators);
    return A;
  }

  test('an initializer runs once for each instance, at its first read or write', () => {
    const initializer = jest.fn(() => 1);
    const A = define(initializer, Noted, b.Deprecate);
    const [read, written] = [new A(), new A()];
    expect([A.prototype.x, initializer.mock.calls]).toEqual([undefined, []]);
    written.x = 2;
    expect([read.x, read.x, { ...read }, changes]).toEqual([1, 1, { x: 1 }, [[1, 2]]]);
    expect(initializer.mock.contexts).toEqual([written, read]);
  });

  test.each([
    ['runs', [Noted], { x: 1 }],
    ['leaves a lazy', [b.Lazy], {}],
    ['leaves a lazy and observed', [Noted, b.Lazy], {}],
    ['leaves an observed and lazy', [b.Lazy, Noted], {}],
  ])('a class decorator %s initializer', (_, decorators, fields) => {
    expect({ ...new (b.seal(define(() => 1, ...decorators)))() }).toEqual(fields);
  });

  test('an observed lazy field knows the value that a write replaces', () => {
    new (define(() => 1, Noted, b.Lazy))().x = 2;
    expect(changes).toEqual([[1, 2]]);
  });

  test('a provided initial value is computed once, and shared', () => {
    const container = new b.DIContainer();
    const A = define(() => ({}), container.Provide('x'));
    expect(container.inject('x')).toBe(new A().x);
  });

  test('a field without an initializer is empty, and not hidden', async () => {
    const a = new (define(null, b.Immutable))();
    await flush();
    expect([a.x, (a.x = 1), warn.mock.calls]).toEqual([undefined, 1, []]);
  });
});

describe("above another library's accessor", () => {
  test('a field keeps its value there', () => {
    const stored = new WeakMap();
    const Stored = (target, member) =>
      void Object.defineProperty(target, member, {
        configurable: true,
        get() {
          return stored.get(this);
        },
        set(value) {
          stored.set(this, value);
        },
      });
    class A {
      @Noted @Stored x = 1;
    }
    const a = new A();
    a.x = 2;
    expect([stored.get(a), changes, Object.keys(a)]).toEqual([2, [[1, 2]], []]);
    stored.set(a, 3);
    expect(a.x).toBe(3);
  });
});

test("beneath another library's accessor, a field does not hide it", () => {
  class A {
    @Noted declare x: number;
  }
  const { get, set } = Object.getOwnPropertyDescriptor(A.prototype, 'x');
  Object.defineProperty(A.prototype, 'x', {
    get,
    set(value) {
      set.call(this, value * 10);
    },
  });
  const a = new A();
  a.x = 1;
  a.x = 2;
  expect(a.x).toBe(20);
});

test("a child's decorators on a field take the place of its parent's", () => {
  const a = runIn(
    'legacy, defined fields',
    `class Parent { @Immutable x = [1]; @Immutable y = [1]; }
    @WithFields class Child extends Parent { @Noted x = [2]; }
    return new Child();`,
    { Noted },
  );
  a.x = [3];
  expect([changes, Object.isFrozen(a.y)]).toEqual([[[[2], [3]]], true]);
});

describe.each(modes.filter((mode) => mode.startsWith('standard')))('%s', (mode) => {
  const run = (source: string, scope?: object) => runIn(mode, source, { Noted, ...scope });

  test.each(['accessor x = 1', 'accessor x', 'static accessor x = 1'])(
    'each write to "%s" is a change',
    (field) => {
      const A = run(`class A { @Noted ${field}; } return A;`);
      const self = field.startsWith('static') ? A : new A();
      const initial = self.x;
      self.x = 2;
      expect([self.x, changes, Object.keys(self)]).toEqual([2, [[initial, 2]], []]);
    },
  );

  test("the constructor's first write to a field without a value is no change", () => {
    const a = run(
      'class A { @Noted x; constructor() { this.x = 1; this.x = 2; } } return new A();',
    );
    expect([a.x, changes]).toEqual([2, [[1, 2]]]);
  });

  test("a value that another library's decorator changes on its way is the initial one", () => {
    const Doubled = () => (value) => value * 2;
    const a = run('class A { @Noted @Doubled x = 1; @Doubled @Noted y = 1; } return new A();', {
      Doubled,
    });
    expect([{ ...a }, changes]).toEqual([{ x: 2, y: 2 }, []]);
  });

  test('a private field needs no accessor if none of its decorators follows it', () => {
    const c = new b.DIContainer().provide('port', 80);
    const define = (decorators: string) =>
      run(`class A { ${decorators} #x = () => ({}); x = this.#x; } return new A();`, { c });
    const { x } = define(`@c.Provide('x') @Memoize`);
    expect([x() === x(), c.inject('x')]).toEqual([true, x]);
    expect(() => define('@Noted @Memoize')).toThrow('write `accessor #x`');
  });

  test("compose keeps the getter and the setter of another library's decorator", () => {
    const a = run(
      `class A { @compose(Loud, () => {}, Trimmed) accessor text = 'a'; } return new A();`,
      {
        Loud: ({ get }) => ({
          get() {
            return get.call(this).toUpperCase();
          },
        }),
        Trimmed: ({ set }) => ({
          set(text) {
            set.call(this, text.trim());
          },
        }),
      },
    );
    expect([a.text, Object.assign(a, { text: ' b ' }).text]).toEqual(['A', 'B']);
  });

  test('@Bind leaves a method configurable, assignable and out of the keys', () => {
    const a = run('class A { @Bind m() {} } return new A();');
    a.m = () => 1;
    a.m = () => 2;
    expect([a.m(), Object.keys(a), delete a.m]).toEqual([2, [], true]);
  });

  test('a decorator that needs its class says how to reveal it', async () => {
    const c = new b.DIContainer();
    run(`class A { @c.Provide('make') make() {} }`, { c });
    await flush();
    expect(warn.mock.calls.flat()).toEqual([
      '@Provide on make has no effect until an instance is built: a standard decorator is not ' +
        'told its class. Put @WithFields on the class.',
    ]);
  });
});

test("another library's legacy decorator above is handed the field's getter and setter", () => {
  const Tenfold: any = (_target, _member, { get, set }) => ({
    get,
    set(value) {
      set.call(this, value * 10);
    },
  });
  class A {
    @Tenfold @Noted declare x: number;
  }
  expect(Object.assign(new A(), { x: 1 }).x).toBe(10);
});

test.each(modes.filter((mode) => mode.startsWith('standard')))(
  'without a class decorator, the first write to an empty field is a change: %s',
  (mode) => {
    runIn(mode, 'class A { @Noted x; } new A().x = 1;', { Noted });
    expect(changes).toEqual([[undefined, 1]]);
  },
);

test('a field of an object without a prototype can be decorated', () => {
  const settings = b.applyTo(Object.assign(Object.create(null), { port: 80 }), 'port', Noted);
  settings.port++;
  expect([{ ...settings }, changes]).toEqual([{ port: 81 }, [[80, 81]]]);
});
