import { computed, reactive, readonly, ref, shallowReactive } from 'vue';
import {
  Bind,
  control,
  Debounce,
  DIContainer,
  dispose,
  drain,
  Immutable,
  Inject,
  Interval,
  Lazy,
  Memoize,
  Mutex,
  Once,
  WithFields,
} from 'bedeck';
import { Observe, Watch } from 'bedeck/observe';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const PROXIES: [string, <T extends object>(instance: T) => T][] = [
  ['reactive', (instance) => reactive(instance) as never],
  ['shallowReactive', (instance) => shallowReactive(instance) as never],
  ['a ref', (instance) => ref(instance).value as never],
  ['readonly over reactive', (instance) => readonly(reactive(instance)) as never],
];

describe.each(PROXIES)('an instance and its proxy from %s are one owner', (_name, proxyOf) => {
  test.each([{}, { name: 'lock' }])('of a lock with %j', async (options) => {
    const log = [];
    class Store {
      @Mutex(options) async save(n: number) {
        log.push(`start ${n}`);
        await null;
        log.push(`end ${n}`);
      }
    }
    const store = new Store();
    await Promise.all([proxyOf(store).save(1), store.save(2)]);
    expect(log).toEqual(['start 1', 'end 1', 'start 2', 'end 2']);
  });

  test('of kept results, and of their control', async () => {
    let runs = 0;
    class Store {
      @Once init() {
        return ++runs;
      }
      @Lazy get id() {
        return ++runs;
      }
    }
    const store = new Store();
    const proxy = proxyOf(store);
    expect([store.init(), proxy.init(), proxy.id, store.id]).toEqual([1, 1, 2, 2]);
    await control(proxy, 'init').clear();
    expect([store.init(), proxyOf(new Store()).init()]).toEqual([3, 4]);
  });

  test.each(['instance', 'class'] as const)('of what is disposed of, in %s scope', (scope) => {
    const run = jest.fn();
    class Poller {
      @Interval(100) poll() {
        run();
      }
      @Debounce(100, { scope }) save() {
        run();
      }
    }
    const [first, second] = [new Poller(), new Poller()];
    for (const each of [first, proxyOf(second)]) {
      each.poll();
      each.save();
    }
    run.mockClear();
    dispose(proxyOf(first));
    dispose(second);
    expect(jest.getTimerCount()).toBe(0);
    expect(run).not.toHaveBeenCalled();
  });

  test('of a field that holds a function', async () => {
    const run = jest.fn();
    class Box {
      @Debounce(100) onInput = (text: string): void => run(text);
    }
    const box = new Box();
    box.onInput('a');
    proxyOf(box).onInput('b');
    await drain(proxyOf(box));
    expect(run.mock.calls).toEqual([['b']]);
  });

  test('of injected fields', () => {
    let built = 0;
    class Store {
      @Inject('id') declare id: number;
    }
    const container = new DIContainer()
      .provideFactory('id', () => ++built, { lifetime: 'transient' })
      .provideClass(Store, Store)
      .provideFactory('proxy', () => proxyOf(new Store()));
    const store = container.inject(Store);
    expect([proxyOf(store).id, store.id]).toEqual([1, 1]);
    expect(container.inject<Store>('proxy').id).toBe(2);
  });
});

test('a field that is first assigned through the proxy is the same field', () => {
  const changes = [];
  class Form {
    @Observe((_path, value) => changes.push(value)) declare name: string;
    @Immutable declare id: number;
  }
  const form = new Form();
  const proxy = reactive(form);
  const greeting = computed(() => `Hello ${proxy.name}`);
  proxy.name = 'Ada';
  expect([form.name, greeting.value]).toEqual(['Ada', 'Hello Ada']);
  proxy.name = 'Grace';
  expect([form.name, greeting.value]).toEqual(['Grace', 'Hello Grace']);
  expect(changes).toEqual(['Ada', 'Grace']);
  proxy.id = 1;
  expect(() => (form.id = 2)).toThrow(TypeError);
});

test('a class whose constructor returns its proxy has its fields, and can be disposed of', () => {
  const settings = reactive({ theme: 'light' });
  const changes = [];
  @WithFields
  class Store {
    @Observe((path) => changes.push(path)) user = { name: 'Ada' };
    constructor() {
      return reactive(this);
    }
    @Watch(settings, 'theme') onTheme(_path: unknown, theme: unknown) {
      changes.push(theme);
    }
  }
  const store = new Store();
  store.user.name = 'Grace';
  settings.theme = 'dark';
  dispose(store);
  settings.theme = 'light';
  expect(changes).toEqual(['name', 'dark']);
});

test('a method that is called on the proxy changes the view, also if it is bound or deferred', () => {
  class Counter {
    count = 0;
    @Bind @Debounce(100) add(): void {
      this.count++;
    }
  }
  const counter = new Counter();
  const proxy = reactive(counter);
  const shown = computed(() => proxy.count);
  const { add } = proxy;
  expect([shown.value, proxy.add]).toEqual([0, add]);
  counter.add();
  add();
  jest.advanceTimersByTime(100);
  expect(shown.value).toBe(1);
});

test.each([[{ a: [1] }], [new Map([[1, { a: 1 }]])], [new Set([1])]])(
  'the reactive argument %p is compared by content',
  (value) => {
    let runs = 0;
    class Store {
      @Memoize find(_query: object) {
        return ++runs;
      }
    }
    const store = new Store();
    expect([store.find(reactive(value)), store.find(value)]).toEqual([1, 1]);
  },
);
