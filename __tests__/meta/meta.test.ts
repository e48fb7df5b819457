import {
  applyTo,
  Assign,
  Before,
  compose,
  control,
  createDecorator,
  Deprecate,
  explain,
  Memoize,
  memoize,
  readDecorators,
  readMeta,
} from 'bedeck';
import { classWith, instanceWith } from '../support';

const symbol = Symbol('key');
const Foreign = (_target, _member, { value }) => ({
  value(...args) {
    return value.apply(this, args);
  },
});

describe('@Assign', () => {
  @Assign({ a: 'upper' })
  @Deprecate('old', { logger() {} })
  @Assign({ a: 'lower', b: 1 })
  class Parent {
    @Assign.role('field') field = 1;

    @Assign.name('n')
    @Memoize
    @Assign(symbol, 1)
    @Assign.length(2)
    m() {}
  }
  const onMethod = { name: 'n', length: 2, [symbol]: 1 };

  test('is read from class, instance, method and member', () => {
    const parent = new Parent();
    expect([readMeta(Parent), readMeta(parent)]).toEqual(Array(2).fill({ a: 'upper', b: 1 }));
    expect([readMeta(parent.m), readMeta(parent, 'm'), readMeta(Parent, 'm')]).toEqual(
      Array(3).fill(onMethod),
    );
    expect([readMeta(parent, 'field'), readMeta({}), readMeta(parent, 'x')]).toEqual([
      { role: 'field' },
      {},
      {},
    ]);
  });

  test('is inherited whole or not at all', () => {
    class Plain extends Parent {}
    class Overriding extends Parent {
      m() {}
    }
    @Assign.c(1)
    class Own extends Parent {
      @Assign.d(1) m() {}
    }
    expect([readMeta(Plain), readMeta(Plain, 'm')]).toEqual([readMeta(Parent), onMethod]);
    expect([readMeta(new Overriding(), 'm'), readMeta(new Overriding().m)]).toEqual([{}, {}]);
    expect([readMeta(Own), readMeta(Own, 'm')]).toEqual([{ c: 1 }, { d: 1 }]);
    expect(readMeta(Parent, 'm')).toEqual(onMethod);
  });

  test('gives copies', () => {
    readMeta(Parent).a = 'changed';
    readDecorators(Parent, 'm')[0].options.name = 'changed';
    expect([readMeta(Parent).a, readMeta(Parent, 'm').name]).toEqual(['upper', 'n']);
  });

  test('is seen through foreign wrappers, and from an upper decorator', () => {
    let seen;
    const Peek = (target, member) => void (seen = readMeta(target, member));
    const subject = instanceWith(() => 1, Assign.b(2), Peek, Foreign, Assign.a(1));
    expect([seen, readMeta(subject, 'm')]).toEqual([{ a: 1 }, { a: 1, b: 2 }]);
  });

  test.each([[Assign], [(Assign as any)('key')], [Assign(1 as any)]])(
    'refuses misuse',
    (misused) => {
      expect(() => classWith(() => 1, misused)).toThrow('@Assign on Subject.m: it was given');
    },
  );
});

test('readDecorators gives names and options, outermost first', () => {
  const hook = () => {};
  expect(readDecorators(instanceWith(hook, Before(hook), Foreign, Memoize(5)), 'm')).toEqual([
    { name: 'Before', options: { hook } },
    { name: 'Memoize', options: { ttl: 5 } },
  ]);
});

test('explain shows stacks, options, counts and hazards', () => {
  function isAdmin() {}
  class Users {
    @Memoize({ ttl: 60_000, tags: ['a\nb'] })
    @Before(isAdmin)
    find() {}

    @Memoize(new Map()) static all() {}
  }
  const users = new Users();
  users.find();
  expect(explain(users).split('\n')).toEqual([
    'Users',
    expect.stringMatching(/^Member +Decorator +Options +Counts$/),
    expect.stringMatching(
      /^find +@Memoize +ttl: 60000, tags: \["a\\nb"\] +hits: 0, misses: 1, .*size: 1/,
    ),
    expect.stringMatching(/^ +@Before +hook: isAdmin\(\)$/),
    expect.stringMatching(/^static all +@Memoize +store: \[Map\]/),
    'Warning: find: @Before is beneath @Memoize, so a hit skips the guard. Move it above.',
  ]);
  expect(explain(Users)).not.toMatch('misses: 1');
  expect(explain(memoize(isAdmin))).toMatch('(function)  @Memoize');
  expect(explain(new (class Plain {})())).toBe('Plain has no bedeck decorators.');
});

test('createDecorator is told its site', () => {
  let site;
  const Twice = createDecorator('Twice', (method, given) => {
    site = given;
    return function (...args) {
      return (method.apply(this, args) as number) * 2;
    };
  });
  const Subject = classWith(() => 2, Assign.b(2), Twice, Assign.a(1));
  expect(new Subject().m()).toBe(4);
  expect({ ...site }).toEqual({
    class: Subject,
    member: 'm',
    static: false,
    meta: { a: 1, b: 2 },
    decorators: [{ name: 'Assign', options: { a: 1 } }],
  });
  expect(() =>
    classWith(
      () => 1,
      createDecorator('Bad', () => undefined),
    ),
  ).toThrow('@Bad on');
});

test('compose keeps the written order, and what decorators return', () => {
  const log = [];
  const Both = compose(
    Before(() => log.push(1)),
    Foreign,
    Before(() => log.push(2)),
    Memoize,
  );
  instanceWith(() => log.push(3), Both).m();
  expect(log).toEqual([1, 2, 3]);

  const logger = jest.fn();
  @compose(Assign.a(1), Deprecate('class', { logger }))
  class Old {
    m(@compose(Deprecate('parameter', { logger })) _old) {}
  }
  expect([readMeta(new Old()), logger.mock.calls.flat()]).toEqual([
    { a: 1 },
    ['parameter', 'class'],
  ]);
});

test('applyTo decorates one object and nothing else', () => {
  let runs = 0;
  const Subject = classWith(() => ++runs, Assign.a(1));
  const [one, other] = [applyTo(new Subject(), 'm', Memoize, Assign.b(2)), new Subject()];
  expect([one.m(), one.m(), other.m(), other.m()]).toEqual([1, 1, 2, 3]);
  expect([readMeta(one.m), readMeta(other.m)]).toEqual([{ a: 1, b: 2 }, { a: 1 }]);
  expect([Object.keys(one), control(one, 'm').stats().hits]).toEqual([[], 1]);
  expect(() => applyTo(one, 'missing', Memoize)).toThrow('there is no member "missing"');
  expect(() => applyTo(Object.freeze(other), 'm', Memoize)).toThrow('before freezing it');
});

describe('targets without a name or decorators', () => {
  test('explain and errors call a class anonymous', () => {
    expect(explain(class {})).toBe('(anonymous) has no bedeck decorators.');
    const { prototype } = class {
      m() {}
    };
    expect(() => applyTo(prototype, 'm', Memoize({ ttl: -1 }))).toThrow(
      '@Memoize on (anonymous).m',
    );
  });

  test('readDecorators finds none', () => {
    expect(
      readDecorators(
        classWith(() => {}),
        'm',
      ),
    ).toEqual([]);
    expect(readDecorators(Object.create(null))).toEqual([]);
  });

  test('applyTo, control and function forms refuse what is missing', () => {
    expect(() => applyTo(undefined as any, 'm')).toThrow('applyTo(): the first argument');
    expect(() => control(undefined)).toThrow('control: pass an instance');
    expect(() => memoize(undefined)).toThrow('memoize()');
  });
});

test('applyTo decorates a getter', () => {
  let runs = 0;
  const object = applyTo(
    {
      get value() {
        return ++runs;
      },
    },
    'value',
    Memoize,
  );
  expect([object.value, object.value]).toEqual([1, 1]);
});
