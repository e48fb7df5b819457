import * as b from 'bedeck';
import { babelField, classWith, instanceWith } from '../support';

function self() {
  return this;
}
const Route = (_target, _member, { value }) => Reflect.defineMetadata('path', '/', value);

describe('@Bind on a method', () => {
  test('binds once per instance, invisibly, and stays assignable', () => {
    const subject = instanceWith(self, b.Bind);
    const { m } = subject;
    expect([m() === subject, m === subject.m, m.name, Reflect.ownKeys(subject)]).toEqual([
      true,
      true,
      'm',
      [],
    ]);
    jest.spyOn(subject, 'm').mockReturnValue('spied');
    expect(subject.m()).toBe('spied');
    jest.restoreAllMocks();
    subject.m = () => 'assigned';
    expect([subject.m(), typeof new subject.constructor().m()]).toEqual(['assigned', 'object']);
  });

  test('is right with super, overrides and statics', () => {
    class Parent {
      @b.Bind m() {
        return 'parent';
      }
      @b.Bind() static s() {
        return this.name;
      }
    }
    class Child extends Parent {
      @b.Bind m() {
        return `${super.m()} child`;
      }
    }
    const child = new Child();
    const { s } = Child;
    expect([child.m(), child.m.call(null), s(), Parent.s()]).toEqual([
      'parent child',
      'parent child',
      'Child',
      'Parent',
    ]);
  });

  test.each([
    ['above', [b.Bind, b.Memoize, b.Assign.a(1)]],
    ['beneath', [b.Assign.a(1), b.Memoize, b.Bind]],
  ])('stacks %s others', (_, decorators) => {
    const subject = instanceWith(
      function () {
        return [this];
      },
      ...decorators,
    );
    const { m } = subject;
    expect([m()[0] === subject, m() === m(), b.readMeta(m)]).toEqual([true, true, { a: 1 }]);
    expect([b.control(subject, 'm').stats().hits, b.readDecorators(subject, 'm').length]).toEqual([
      2, 3,
    ]);
    expect(b.applyTo(subject, 'm', b.Once).m()).toBe(m());
  });

  test('takes a context, but no function, and refuses to hide a route', () => {
    const context = {};
    expect(instanceWith(self, b.Bind(context)).m()).toBe(context);
    expect(b.bind(self, context)()).toBe(context);
    expect(() =>
      classWith(
        self,
        (b.Bind as any)(() => {}),
      ),
    ).toThrow('context must be an object');
    expect(() => classWith(self, b.Bind, Route)).toThrow('put @Bind on the class');
  });
});

test('@Bind on a class binds every method, with its metadata, before freezing', () => {
  class Parent {
    inherited = undefined;
    m() {
      return this;
    }
  }
  @b.Bind
  @b.Freeze
  class Controller extends Parent {
    @Route route() {
      return this;
    }
    get broken() {
      throw new Error('must not run');
    }
  }
  const controller = new Controller();
  const { m, route } = controller;
  expect([m() === controller, route() === controller, Object.isFrozen(controller)]).toEqual([
    true,
    true,
    true,
  ]);
  expect([Reflect.getMetadata('path', route), Object.keys(controller)]).toEqual([
    '/',
    ['inherited'],
  ]);
  expect(Object.getOwnPropertyNames(Controller.prototype)).toEqual([
    'constructor',
    'route',
    'broken',
  ]);
});

describe('@Mixin', () => {
  const symbol = Symbol();
  class Base {
    static kind = 'base';
    inherited() {
      return 'inherited';
    }
  }
  class A extends Base {
    @Reflect.metadata('key', 1) @b.Memoize cached() {
      return {};
    }
    @b.Immutable declare id;
    get broken() {
      throw new Error('must not run');
    }
    own() {}
    later() {}
  }
  const plain = { later: () => 'later', [symbol]: () => 'symbol' };

  test.each([
    ['a list', (Class) => b.Mixin(A, plain)(Class)],
    ['an array', (Class) => b.Mixin([A, plain])(Class)],
    ['the function form', (Class) => b.mixin(Class, [A, plain])],
  ])('copies members from %s', (_, apply) => {
    class Target {
      own() {
        return 'own';
      }
    }
    apply(Target);
    const target: any = new Target();
    expect([target.own(), target.later(), target.inherited(), target[symbol]()]).toEqual([
      'own',
      'later',
      'inherited',
      'symbol',
    ]);
    expect([target.constructor === Target, Target.name, (Target as any).kind]).toEqual([
      true,
      'Target',
      'base',
    ]);
    expect(target.cached()).toBe(b.control(target, 'cached').peek());
    expect([
      Reflect.getMetadata('key', target, 'cached'),
      Object.isFrozen((target.id = {})),
    ]).toEqual([1, true]);
  });

  test('names its misuse', () => {
    expect(() => new ((b.Mixin as any)(A))()).toThrow('@Mixin on A: it needs parentheses');
    expect(() => b.Mixin(undefined)(A)).toThrow('a source must be a class or an object');
    expect(() => b.Mixin()(A)).toThrow('needs something to mix in');
  });
});

describe.each([
  ['Freeze', b.freeze, Object.isFrozen],
  ['Seal', b.seal, Object.isSealed],
])('@%s', (name, form, isLocked) => {
  test('locks instances, and keeps the class as it was', () => {
    @(b[name])
    @Reflect.metadata('key', 1)
    class Point {
      static origin = 0;
      constructor(public x: number) {}
    }
    class Open extends Point {
      y = 2;
    }
    @(b[name]())
    class Closed extends Point {
      y = 2;
    }
    Point.origin++;
    Open.origin = 5;
    expect([new Point(1), new Open(1), new Closed(1)].map(isLocked)).toEqual([true, false, true]);
    expect([Point.name, Point.length, Point.origin, Reflect.getOwnMetadata('key', Point)]).toEqual([
      'Point',
      1,
      1,
      1,
    ]);
    expect([new Closed(1) instanceof Point, { ...new Closed(1) }]).toEqual([true, { x: 1, y: 2 }]);
  });

  test('as a function leaves the original alone', () => {
    class Point {
      x = 1;
    }
    expect([isLocked(new (b.seal(form(Point)))()), isLocked(new Point())]).toEqual([true, false]);
    expect(() => form(undefined)).toThrow('must be a class');
  });
});

test('@Immutable freezes the first value deeply and refuses another', () => {
  const shared = { nested: {} };
  class Settings {
    @b.Immutable static defaults = shared;
    @b.Immutable() value: any = { list: [{}], map: new Map([[1, {}]]), bytes: new Uint8Array(1) };
  }
  class Child extends Settings {}
  const settings = new Settings();
  expect(
    [shared.nested, settings.value.list[0], settings.value.map.get(1)].map(Object.isFrozen),
  ).toEqual([true, true, true]);
  expect(() => settings.value.map.clear()).toThrow(TypeError);
  expect(() => (settings.value = 1)).toThrow('@Immutable on Settings.value: it cannot be assigned');
  expect(() => (Child.defaults = shared)).toThrow(TypeError);
  expect(Child.defaults).toBe(shared);
});

test('@Lazy defers a Babel initializer, and elsewhere suggests a getter', () => {
  const initializer = jest.fn(() => ({}));
  class Report {}
  babelField(Report.prototype, 'data', initializer, b.Lazy);
  const [read, assigned]: any[] = [new (b.freeze(Report))(), new Report()];
  assigned.data = 1;
  expect([initializer.mock.calls.length, read.data === read.data, assigned.data]).toEqual([
    0,
    true,
    1,
  ]);
  expect(() => b.Lazy(Report.prototype, 'other', undefined)).toThrow('write a getter instead');
});

test('@Freeze covers instances in statics, and decorated fields', () => {
  @b.Freeze
  class Colour {
    static RED = new Colour();
    @b.Provide() hue = 0;
    @b.Immutable pattern = { space: / /g };
  }
  class Shade extends Colour {}
  const colour = new Colour();
  expect([
    Colour.RED instanceof Colour,
    Colour.RED instanceof Shade,
    Object.isFrozen(Colour.RED),
  ]).toEqual([true, false, true]);
  expect(() => (colour.hue = 1)).toThrow('it is frozen');
  expect('a b'.replace(new Proxy(colour, {}).pattern.space, '-')).toBe('a-b');
});
