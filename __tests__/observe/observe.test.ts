import {
  Debounce,
  defaultContainer,
  DIContainer,
  dispose,
  Freeze,
  Singleton,
  token,
  WithFields,
} from 'bedeck';
import { Observe, Watch } from 'bedeck/observe';
import { babelField, classWith, eventsDuring, isCollected } from '../support';

let changes: any[];
const note = (...change) => void changes.push(change);
beforeEach(() => (changes = []));

describe('@Observe', () => {
  class Store {
    @Observe(note) state: any = { user: { name: 'a' }, list: [], map: new Map(), set: new Set() };
    @Observe(note) static count = 0;
  }

  test('reports deep changes and reassignment, but not the initial value', () => {
    const store = new Store();
    const old = store.state;
    old.user.name = 'b';
    old.list.push(1);
    old.map.set('k', 1);
    old.set.add(1);
    store.state = old;
    expect(changes.splice(0)).toEqual([
      ['user.name', 'b', 'a'],
      ['list', [1], []],
      ['map', new Map([['k', 1]]), new Map()],
      ['set', new Set([1]), new Set()],
    ]);
    store.state = { n: 1 };
    old.user.name = 'detached';
    store.state.n++;
    Store.count++;
    expect(changes.map(([path]) => path)).toEqual(['', 'n', '']);
    expect([JSON.stringify(store), new Store().state.user.name]).toEqual([
      '{"state":{"n":2}}',
      'a',
    ]);
  });

  test('passes options through, and gives callbacks the instance', () => {
    const listener = jest.fn();
    class Form {}
    const options = {
      pathAsArray: true,
      ignoreKeys: ['quiet'],
      onValidate: (_path, value) => value !== 'bad',
    };
    babelField(Form.prototype, 'data', () => ({ a: 1 }), Observe(listener, options));
    const form: any = new Form();
    Object.assign(form.data, { quiet: 1, a: 'bad', b: 2 });
    form.data = 'bad';
    expect([form.data, listener.mock.calls]).toEqual([
      { a: 1, quiet: 1, b: 2 },
      [[['b'], 2, undefined]],
    ]);
    expect(listener.mock.contexts[0]).toBe(form);
  });

  test('takes a new value made of parts of the old one, and several watchers', () => {
    const store = new Store();
    [1, 2].forEach(() => classWith(note, Watch(store, 'state')));
    store.state = { date: new Date(0), url: null };
    store.state = { ...store.state, n: 1 };
    expect([store.state.date.toJSON(), changes.length]).toEqual([new Date(0).toJSON(), 6]);
    store.state = new URL('https://example.com/');
    expect(store.state.host).toBe('example.com');
  });

  test('names its misuse', () => {
    expect(() => (Observe as any)(Store.prototype, 'x', undefined)).toThrow(
      '@Observe on Store.x: it needs an',
    );
    expect(() => classWith(note, Observe(note))).toThrow('cannot decorate a method');
    expect(() => Observe(note, { deep: true } as any)(Store.prototype, 'x')).toThrow(
      'unknown option',
    );
  });
});

describe('@Watch', () => {
  function watcher(source, ...decorators) {
    return classWith(
      function (...change) {
        note(this, ...change);
      },
      ...decorators,
      Watch(source, 'value'),
    );
  }

  test('on its own runs once per change, on the prototype', () => {
    const source = { description: 'no token', value: { n: 1, list: [] } };
    const [First, Second] = [watcher(source), watcher(source)];
    [new First(), new First()].forEach(dispose);
    source.value.n = 2;
    expect(changes.splice(0)).toEqual([
      [First.prototype, 'n', 2, 1],
      [Second.prototype, 'n', 2, 1],
    ]);
    source.value.list.push(1);
    source.value = { n: 3, list: [] };
    source.value.n = 4;
    expect(changes.map(([, path]) => path)).toEqual(['list', 'list', '', '', 'n', 'n']);
  });

  test.each([
    ['@WithFields', (Class) => Reflect.construct.bind(null, WithFields(Class), [])],
    ['a container', (Class) => () => new DIContainer().provideClass(Class, Class).inject(Class)],
  ])('with %s runs for each live instance, until dispose', async (_, prepare) => {
    const source = { value: 0 };
    const create = prepare(watcher(source));
    const [kept, disposed] = [create(), create()];
    expect(await isCollected(new WeakRef(create()))).toBe(true);
    dispose(disposed);
    source.value++;
    expect(changes).toHaveLength(1);
    expect(changes[0][0]).toBe(kept);
  });

  test('follows a token: provided later, built lazily, and replaced', async () => {
    const typed = token<{ value: number }>('typed');
    watcher('settings');
    watcher(typed);
    @Singleton
    class Settings {
      @Observe(() => {}) value = { n: 0 };
    }
    const first = defaultContainer.inject(Settings);
    first.value.n = 1;
    const second = { value: { n: 0 } };
    defaultContainer.provide(Settings, second).provideFactory(typed, () => ({ value: 0 }));
    first.value.n = 2;
    second.value.n = 3;
    defaultContainer.inject(typed).value = 4;
    expect(changes.map(([, , value]) => value)).toEqual([1, 3, 4]);
    const events = await eventsDuring(() =>
      defaultContainer.provide(typed, Object.freeze({ value: 0 })),
    );
    expect(String(events[0].error)).toMatch('frozen or sealed');
  });

  test('goes through the decorators around it', () => {
    jest.useFakeTimers();
    const source = { value: 0 };
    watcher(source, Debounce(10));
    [1, 2].forEach((value) => (source.value = value));
    jest.runAllTimers();
    jest.useRealTimers();
    expect(changes.map(([, , value]) => value)).toEqual([2]);
  });

  test("one instance's failure is thrown, and hides nothing from the others", () => {
    const source = { value: 0 };
    const Failing: any = Freeze(classWith(() => (note(), JSON.parse('{')), Watch(source, 'value')));
    const instances = [new Failing(), new Failing()];
    expect(() => source.value++).toThrow('JSON');
    expect(changes).toHaveLength(instances.length);
  });

  test('names its misuse', () => {
    expect(() => classWith(note, Watch)).toThrow('@Watch on Subject.m: it needs an argument');
    expect(() => watcher(undefined)).toThrow('an object or a token');
    expect(() => classWith(note, (Watch as any)({}))).toThrow('the property must be a name');
  });
});

describe('what @Watch can watch', () => {
  test('an accessor, whose setter is skipped for the same value', () => {
    const stored = [1];
    const source = {
      get value() {
        return stored.at(-1);
      },
      set value(next) {
        stored.push(next);
      },
    };
    classWith(note, Watch(source, 'value'));
    source.value = 2;
    source.value = 2;
    expect([stored, changes]).toEqual([[1, 2], [['', 2, 1]]]);
  });

  test('a property that is not there yet', () => {
    const source: any = {};
    classWith(note, Watch(source, 'value'));
    source.value = 1;
    expect([{ ...source }, changes]).toEqual([{ value: 1 }, [['', 1, undefined]]]);
  });

  test('a static field, though its class could be a token', () => {
    class Settings {
      static value = 1;
    }
    classWith(note, Watch(Settings, 'value'));
    Settings.value++;
    expect(changes).toEqual([['', 2, 1]]);
  });

  test('two properties for one method of an instance', () => {
    const source = { a: 0, b: 0 };
    const Watcher = classWith(
      function (_path, value) {
        note(this, value);
      },
      Watch(source, 'a'),
      Watch(source, 'b'),
    );
    const watcher = new DIContainer().provideClass(Watcher, Watcher).inject(Watcher);
    Object.assign(source, { a: 1, b: 2 });
    expect(changes.map(([self, value]) => [self === watcher, value])).toEqual([
      [true, 1],
      [true, 2],
    ]);
  });

  test('for a static method, until its class is disposed of', () => {
    const source = { value: 0 };
    class Watcher {
      @Watch(source, 'value') static changed(_path, value) {
        note(value);
      }
    }
    source.value = 1;
    dispose(Watcher);
    source.value = 2;
    expect(changes).toEqual([[1]]);
  });

  test('each element that a method changes, with details', () => {
    const source = { value: [] };
    classWith(note, Watch(source, 'value', { details: ['push'] }));
    source.value.push(1);
    expect(changes).toEqual([['0', 1, undefined]]);
  });
});
