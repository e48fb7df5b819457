import * as b from 'bedeck';
import { babelField, finished, flush } from '../support';
import { catalogue } from '../support/catalogue';
import { modes, runIn } from '../support/modes';

let warn: jest.SpyInstance;
beforeEach(() => {
  jest.useFakeTimers();
  warn = jest.spyOn(console, 'warn').mockImplementation();
});
afterEach(() => jest.useRealTimers());

test.each(catalogue)('@$name takes a legacy field that holds a function', async (specimen) => {
  class Subject {
    @specimen.decorator() find = async (ids, _full?) => [[this, ...ids]];
  }
  const subject = new Subject();
  const { find } = subject;
  const [[self, id]] = await finished(find([1]));
  expect([self === subject, id, find.length, find === subject.find]).toEqual([true, 1, 2, true]);
  expect(b.readDecorators(subject, 'find')[0].name).toBe(specimen.name);
});

describe.each(modes)('%s', (mode) => {
  const run = (source: string, scope?: object) => runIn(mode, source, scope);

  describe('a field that holds a function', () => {
    const search = () =>
      run(`@WithFields class Search {
        log = [];
        @Before(function (text) { this.log.push('before ' + text); })
        @Debounce(300)
        onInput = (text) => { this.log.push(text); };
        @Memoize make = (n) => [n];
        @Memoize({ scope: 'class' }) common = () => [this];
        @Once static create = () => ({});
      }
      return Search;`);

    test('has state for each instance, also when it is passed around', () => {
      const Search = search();
      const [one, other] = [new Search(), new Search()];
      for (const text of ['a', 'b']) (0, one.onInput)(text);
      other.onInput.call({}, 'c');
      b.control(one, 'onInput').flush();
      expect([one.log, other.log]).toEqual([['before a', 'before b', 'b'], ['before c']]);
      b.dispose(other);
      expect(jest.getTimerCount()).toBe(0);
      expect([one.make(1) === one.make(1), one.make(1) === other.make(1)]).toEqual([true, false]);
      expect(one.common()).toBe(other.common());
      expect(Search.create()).toBe(Search.create());
      expect(Object.keys(one).sort()).toEqual(['common', 'log', 'make', 'onInput']);
    });

    test('decorates a function that is assigned later, once, and forgets the old results', () => {
      const subject = new (search())();
      const { make, onInput } = subject;
      make(1);
      subject.make = (n) => [...make(n), 'again'];
      expect(subject.make(1)).toEqual([1, 'again']);
      expect(subject.make(1)).toBe(subject.make(1));
      subject.make = make;
      expect([subject.make(1), subject.make(1) === make(1)]).toEqual([[1], true]);

      subject.onInput = onInput.bind(subject);
      subject.onInput('a');
      jest.advanceTimersByTime(300);
      expect(subject.log).toEqual(['before a', 'a']);
      expect(() => (subject.make = 1)).toThrow('@Memoize on Search.make: it cannot decorate');
    });

    test('can be spied on', () => {
      const subject = new (search())();
      const spy = jest.spyOn(subject, 'make');
      expect([subject.make(1) === subject.make(1), spy.mock.calls.length]).toEqual([true, 2]);
    });

    test("may be filled by the constructor, or take the place of a parent's", () => {
      const child = run(`
        class Parent { make = () => ['parent']; }
        @Freeze class Child extends Parent {
          @Memoize make = () => ['child'];
          @Memoize late;
          constructor() { super(); this.late = () => ({}); }
        }
        return new Child();`);
      expect(child.make()).toEqual(['child']);
      expect([child.make() === child.make(), child.late() === child.late()]).toEqual([true, true]);
    });

    test('serves a wrapper that drops `this`, for as long as it can tell the instance', () => {
      const subject = run(`@WithFields class A {
        @Decorate((method) => (n) => method(n + 1)) double = (n) => n * 2;
        @Decorate((method) => () => method) later = () => {};
      }
      return new A();`);
      expect(subject.double(1)).toBe(4);
      expect(subject.later()).toThrow('@Decorate on A.later: its wrapper must pass `this` on');
    });

    test('follows the rules for fields', async () => {
      const subject = run('class A { @Memoize make = () => ({}); } return new A();');
      await flush();
      const hidden = mode === 'legacy, defined fields';
      expect([subject.make() !== subject.make(), warn.mock.calls.length]).toEqual([
        hidden,
        +hidden,
      ]);
    });
  });

  describe('getters and setters', () => {
    test('take hooks and createDecorator', async () => {
      const log = [];
      const Logged = b.createDecorator('Logged', (method, { member }) => {
        return function (...args) {
          log.push(member);
          return method.apply(this, args);
        };
      });
      const box = run(
        `class Box {
          @After((size) => log.push(size)) @Around((proceed) => proceed() + 1) @Logged @Memoize
          get size() { return 1; }
          @Before((label) => log.push(label)) @Around((proceed, label) => proceed(label.trim())) @Logged
          set label(label) { this.text = label; }
          @MapErrors(() => new Error('mapped')) @Decorate((method) => method)
          static get broken() { throw new Error(); }
          @AroundAsync(async (proceed) => (await proceed()) + 1) get later() { return 1; }
        }
        return new Box();`,
        { log, Logged },
      );
      box.label = ' a ';
      expect([box.size, box.text, await box.later]).toEqual([2, 'a', 2]);
      expect(log).toEqual([' a ', 'label', 'size', 2]);
      expect(() => box.constructor.broken).toThrow('mapped');
      expect(b.readDecorators(box, 'size')).toHaveLength(4);
    });

    test('of a pair, a legacy hook takes both, and a standard one its own', () => {
      const calls = [];
      const box = run(
        `class Box {
          @Before(note) get size() { return 1; }
          set size(_) {}
          @Before(note) accessor depth = 5;
        }
        return new Box();`,
        { note: (...args) => calls.push(args) },
      );
      box.size++;
      expect(calls.splice(0)).toEqual(mode.startsWith('legacy') ? [[], [2]] : [[]]);
      box.depth++;
      expect([box.depth, calls]).toEqual([6, [[], [6], []]]);
      expect(b.readDecorators(box, 'depth')).toHaveLength(1);
    });
  });

  test.each([
    ['a method', 'set(value) { this.old = value; }'],
    ['an arrow function', 'set = (value) => this.old = value;'],
    ['a callback', 'constructor() { this.set = (value) => { this.old = value; }; }'],
  ])('@Deprecate takes a first write from %s for a use', (_, member) => {
    const api = run(`@WithFields class Api { @Deprecate old; ${member} } return new Api();`);
    expect(warn).not.toHaveBeenCalled();
    api.set(1);
    expect(warn.mock.calls).toEqual([['Api.old is deprecated.']]);
  });
});

test("@Deprecate leaves a legacy constructor's first write alone, but not a static field's", () => {
  class Api {
    @b.Deprecate declare old: number;
    @b.Deprecate static version: number;
    constructor({ old } = { old: 1 }) {
      this.old = old;
    }
  }
  new Api();
  Api.version = 1;
  expect(warn.mock.calls).toEqual([['Api.version is deprecated.']]);
});

describe('a legacy field is refused at definition only if it plainly holds no function', () => {
  describe.each(modes.filter((mode) => mode.startsWith('legacy')))('%s', (mode) => {
    test.each(['x = 1', "x = 'a'", 'x = false', 'declare x', 'static x = {}'])('%s', (field) => {
      expect(() => runIn(mode, `class A { @Memoize ${field}; }`)).toThrow(
        '@Memoize on A.x: it cannot decorate a field that is given no function',
      );
    });

    test.each([
      'class A { @Memoize x = 1 ? fn : fn; }',
      'class A { @Memoize declare x; constructor() { Object.assign(this, source); } }',
      'class A { @Memoize [name] = fn; }',
      'class Parent { constructor() { this.x = fn; } } class A extends Parent { @Memoize declare x; }',
    ])('%s', (source) => {
      const fn = () => ({});
      const scope = { fn, source: { x: fn }, name: 'x' };
      const a = runIn(mode, `${source} return new (freeze(A))();`, scope);
      expect(a.x()).toBe(a.x());
    });
  });

  test('under Babel', () => {
    const { prototype } = class A {};
    const define = (initializer) => babelField(prototype, 'x', initializer, b.Memoize);
    expect(() =>
      define(function () {
        return 1;
      }),
    ).toThrow('it cannot decorate a field');
    define(function () {
      return () => [this];
    });
    const a = Object.create(prototype);
    expect([a.x() === a.x(), a.x()[0] === a]).toEqual([true, true]);
  });
});

describe('applyTo a field', () => {
  test('keeps its value and its place in JSON', () => {
    const settings = b.applyTo({ port: 80, host: 'a' }, 'port', b.Deprecate('Use url.'));
    expect([Object.keys(settings), warn.mock.calls]).toEqual([['port', 'host'], []]);
    expect([settings.port++, JSON.stringify(settings)]).toEqual([80, '{"port":81,"host":"a"}']);
    expect(warn.mock.calls).toEqual([['Use url.']]);
  });

  test('that is inherited, or holds an object, or no function', () => {
    const child = b.applyTo(Object.create({ port: 80 }), 'port', b.Deprecate);
    const hosts = ['a'];
    const settings = b.applyTo({ hosts }, 'hosts', b.Immutable);
    expect([child.port, Object.isFrozen(hosts), settings.hosts]).toEqual([80, true, hosts]);
    expect(() => (settings.hosts = [])).toThrow('cannot be assigned again');
    expect(() => b.applyTo({ port: 80 }, 'port', b.Memoize)).toThrow('it cannot decorate a field');
  });
});

describe.each(modes)('test doubles, %s', (mode) => {
  test('@Bind outlasts a spy that was on the prototype before the first instance', () => {
    const Button = runIn(mode, `class Button { @Bind self() { return this; } } return Button;`);
    const spy = jest.spyOn(Button.prototype, 'self');
    new Button();
    spy.mockRestore();
    const button = new Button();
    expect(button.self.call(undefined)).toBe(button);
  });

  test('a stub that is assigned to a decorated field shows its calls there', async () => {
    const Api = runIn(mode, `@WithFields class Api { @Retry load = async () => {}; } return Api;`);
    const stub = Object.assign(async () => void stub.callCount++, { callCount: 0 });
    const api = Object.assign(new Api(), { load: stub });
    await api.load();
    expect(api.load.callCount).toBe(1);
  });
});
