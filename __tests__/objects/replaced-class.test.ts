import * as b from 'bedeck';

const decorated = (Class, ...decorators): any => Reflect.decorate(decorators, Class);
const isBound = (instance) => instance.self.call(undefined) === instance;

describe('the class that takes the place of a decorated one', () => {
  function define() {
    class Original {
      static count = 0;
      static get label() {
        return this.name;
      }
      @Reflect.metadata('role', 'factory') static create() {}
      @Reflect.metadata('role', 'member') self() {
        return this;
      }
    }
    Object.defineProperty(Original, 'VERSION', { value: 1 });
    Reflect.defineMetadata('role', 'prototype', Original.prototype);
    return { Original, Class: decorated(Original, b.Bind) };
  }

  test('shares its static data with the original, and lets a subclass have its own', () => {
    const { Original, Class } = define();
    const Child: any = class extends Class {};
    Class.count++;
    Original.count++;
    Child.count = 10;
    Child.count++;
    expect([Original.count, Class.count, Child.count]).toEqual([2, 2, 11]);
    expect([Original, Class, Child].map(Object.keys)).toEqual([['count'], ['count'], ['count']]);
  });

  test('keeps constants constant, and other statics open to a test', () => {
    const { Original, Class } = define();
    expect(() => (Class.VERSION = 2)).toThrow(TypeError);
    expect(() => (Class.prototype = {})).toThrow(TypeError);
    expect(Object.getOwnPropertyDescriptor(Class, 'create').value).toBe(Original.create);
    expect([Class.label, delete Class.count]).toEqual(['Original', true]);
  });

  test('has the metadata of the original as its own', () => {
    const { Class } = define();
    expect([
      Reflect.getOwnMetadata('role', Class, 'create'),
      Reflect.getOwnMetadata('role', Class.prototype, 'self'),
      Reflect.getOwnMetadata('role', Class.prototype),
    ]).toEqual(['factory', 'member', 'prototype']);
  });

  test('tells its instances from those of its parent and its subclass', () => {
    const { Original, Class } = define();
    class Child extends Class {}
    const instances = [{}, new Original(), new Class(), new Child()];
    expect(instances.map((each) => each instanceof Class)).toEqual([false, true, true, true]);
    expect(instances.map((each) => each instanceof Child)).toEqual([false, false, false, true]);
    expect(new Class().constructor).toBe(Class);
  });

  test("follows the original's own idea of an instance", () => {
    @b.Freeze
    class Duck {
      static [Symbol.hasInstance](value) {
        return 'quack' in value;
      }
    }
    expect([{ quack: true }, {}].map((each) => each instanceof Duck)).toEqual([true, false]);
  });

  test('is one subclass, however many decorators ask for it', () => {
    const { Original, Class } = define();
    expect(decorated(Class, b.Seal, b.WithFields)).toBe(Class);
    expect(Object.getPrototypeOf(Class)).toBe(Original);
    expect(b.readDecorators(Class).map(({ name }) => name)).toEqual(['Seal', 'WithFields', 'Bind']);
  });

  test('is left alone by a function form, whose result has its own records', () => {
    const { Class } = define();
    const Frozen = b.freeze(Class);
    expect([new Frozen(), new Class()].map(Object.isFrozen)).toEqual([true, false]);
    expect([isBound(new Frozen()), new Class() instanceof Frozen]).toEqual([true, false]);
    expect(b.readDecorators(Frozen).map(({ name }) => name)).toEqual(['Freeze', 'Bind']);
  });

  test("is left alone by the decorators of another library's copy of it", () => {
    const { Class } = define();
    class Copy extends Class {}
    for (const key of Reflect.getOwnMetadataKeys(Class)) {
      Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, Class), Copy);
    }
    const Frozen = decorated(Copy, b.Freeze);
    expect([new Frozen(), new Class()].map(Object.isFrozen)).toEqual([true, false]);
  });

  test('may stand for a constructor function', () => {
    const Point = new Function('x', 'this.x = x;');
    const Frozen = decorated(Point, b.Freeze);
    expect([new Frozen(1).x, Object.isFrozen(new Frozen(1))]).toEqual([1, true]);
  });

  test('is what every container provides', () => {
    const containers = [new b.DIContainer(), new b.DIContainer()];
    decorated(class {}, b.Freeze, ...containers.map((each) => each.Provide('it')));
    expect(containers.map((each) => Object.isFrozen(each.inject('it')))).toEqual([true, true]);
  });
});

test.each([
  ['@Bind', [b.Bind], [true, false]],
  ['@Seal', [b.Seal], [false, true]],
  ['both', [b.Seal, b.Bind], [true, true]],
])('under %s, an instance in a static is treated as the others are', (_, stack, expected) => {
  class Colour {
    static RED = new Colour();
    static names = {};
    static none = null;
    self() {
      return this;
    }
  }
  const { RED, names } = decorated(Colour, ...stack);
  expect([isBound(RED), Object.isSealed(RED)]).toEqual(expected);
  expect(Object.isSealed(names)).toBe(false);
});

test.each([
  ['a map', () => new Map([[1, 1]]), ['set', 'delete', 'clear'], 'add'],
  ['a set', () => new Set([1]), ['add', 'delete', 'clear'], 'set'],
])('%s under @Immutable can be read but not changed', (_, create, changes, foreign) => {
  const { items } = b.applyTo({ items: create() as any }, 'items', b.Immutable);
  for (const change of changes) {
    expect(() => items[change](1)).toThrow('This collection is read-only; change a copy of it.');
  }
  expect([items.has(1), foreign in items, Object.keys(items)]).toEqual([true, false, []]);
});

test('an object under @Immutable keeps methods that are named like those of a collection', () => {
  const { calculator } = b.applyTo(
    { calculator: { add: (n) => n + 1 } },
    'calculator',
    b.Immutable,
  );
  expect(calculator.add(1)).toBe(2);
});

describe('an Angular component', () => {
  function component(features = null): any {
    return class Component {
      static ɵfac = (type) => new (type || Component)();
      static ɵcmp = { type: Component, features };
      self() {
        return this;
      }
    };
  }

  test('keeps the features that it had', () => {
    const feature = () => {};
    const { features } = decorated(component([feature]), b.Bind).ɵcmp;
    expect(features).toEqual([feature, expect.any(Function)]);
    expect(decorated(component(), b.Bind).ɵcmp.features).toHaveLength(1);
  });

  test('is finished once, whether Angular names its type or not', () => {
    const Component = decorated(component(), b.Bind);
    const instance = Component.ɵfac(Component);
    expect(isBound(instance)).toBe(true);
    const { self } = instance;
    instance.__ngContext__ = 1;
    expect([instance.self === self, delete instance.__ngContext__]).toEqual([true, true]);
  });

  test('can be compiled again, as a test bed does', () => {
    const Component = decorated(component(), b.Bind);
    Object.defineProperty(Component, 'ɵfac', { get: () => () => new Component() });
    const instance = Object.assign(Component.ɵfac(), { __ngContext__: 1 });
    expect(isBound(instance)).toBe(true);
  });

  test("applies its parent's decorators and its own", () => {
    const Parent = decorated(component(), b.Bind);
    const Heir: any = class extends Parent {
      static ɵcmp = { type: this, features: null };
    };
    Heir.ɵfac = () => new Parent();
    Heir.ɵfac = () => Parent.ɵfac(Heir);
    for (const inherit of Parent.ɵcmp.features) inherit(Heir.ɵcmp);
    const instance = decorated(Heir, b.Seal).ɵfac();
    expect(instance).toBeInstanceOf(Heir);
    expect([isBound(instance), Object.isSealed(instance)]).toEqual([true, true]);
  });

  test('leaves an heir alone that Angular knows nothing of', () => {
    class Heir extends decorated(component(), b.Bind) {}
    expect(isBound(Object.assign(new Heir(), { __ngContext__: 1 }))).toBe(false);
  });

  test('finishes an instance that it keeps in a static', () => {
    const Component = component();
    Component.EMPTY = new Component();
    expect(isBound(decorated(Component, b.Bind).EMPTY)).toBe(true);
  });
});

test('an Angular pipe, which has no provider, is built as the decorated class', () => {
  class Pipe {
    static ɵfac = (type) => new (type || Pipe)();
  }
  const Frozen = decorated(Pipe, b.Freeze);
  expect([Object.isFrozen(Frozen.ɵfac()), 'ɵprov' in Frozen]).toEqual([true, false]);
  expect('ɵfac' in decorated(class {}, b.Freeze)).toBe(false);
});
