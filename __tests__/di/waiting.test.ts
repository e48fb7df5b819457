import { DIContainer, ResolutionError } from 'bedeck';
import { deferred, eventsDuring, flush, isCollected, unhandledDuring, watch } from '../support';

let container: DIContainer;
beforeEach(() => (container = new DIContainer()));

class Holder {
  args: any[];
  constructor(...args) {
    this.args = args;
  }
}
const transient = { lifetime: 'transient' } as const;

/** Provides, under the token `name`, a class with one field, `field`, that injects `token`. */
function provideWithField(name: string, token: string, { early = false, ...options } = {}) {
  class Subject {
    @container.Inject(token) declare field: any;
    seen = early && (this as any).field;
  }
  container.provideClass(name, Subject, options);
}

describe('what inject can build, injectAsync builds', () => {
  test('a class that one takes as a parameter, and its sibling reads as a field', async () => {
    container.provideClass('logger', Holder).provideClass('taker', Holder, { deps: ['logger'] });
    provideWithField('reader', 'logger', { early: true });
    container.provideClass('app', Holder, { deps: ['taker', 'reader'] });
    const [taker, reader] = (await container.injectAsync<Holder>('app')).args;
    expect(reader.seen).toBe(taker.args[0]);
  });

  test('a factory whose deps list what it injects only if provided', async () => {
    container.provideFactory('a', (c) => [c.inject('b', { optional: true })], { deps: ['b'] });
    expect(await container.injectAsync('a')).toEqual([undefined]);
  });

  test('a class whose field is never read, and would throw', async () => {
    container.provideFactory('broken', () => JSON.parse('{'));
    provideWithField('page', 'broken');
    const page = await container.injectAsync<any>('page');
    expect(() => page.field).toThrow('JSON');
  });

  test('and nothing that only an unread field needs, but for factories', async () => {
    const built = jest.fn();
    container.provideFactory('id', built, transient).provideFactory('db', async () => 'db');
    container.provideClass('repo', built as any, { deps: ['db'] });
    provideWithField('a', 'repo');
    provideWithField('b', 'id');
    await container.provideClass('app', Holder, { deps: ['a', 'b'] }).injectAsync('app');
    expect(built).not.toHaveBeenCalled();
  });
});

describe("a transient in a factory's deps", () => {
  test.each(['inject', 'injectAsync'])('is built once, and handed to its %s', async (method) => {
    let serial = 0;
    container.provideFactory('id', async () => ++serial, transient);
    container.provideFactory('user', async (c) => (await null, c[method]('id')), { deps: ['id'] });
    expect([await container.injectAsync('user'), serial]).toEqual([1, 1]);
  });

  test('is new each time that the factory asks', async () => {
    let serial = 0;
    container.provideFactory('id', () => ++serial, transient);
    const ask = (c: DIContainer) => [1, 2, 3].map(() => c.inject('id'));
    container.provideFactory('ids', ask, { deps: ['id', 'id'] });
    expect(await container.injectAsync('ids')).toEqual([1, 2, 3]);
  });
});

test('factories that do not need each other run side by side, behind fields too', async () => {
  const started = [];
  for (const name of ['a', 'b', 'c', 'd'])
    container.provideFactory(name, () => (started.push(name), deferred().promise));
  provideWithField('first', 'a');
  provideWithField('second', 'b');
  container.provideClass('fields', Holder, { deps: ['first', 'second'] }).injectAsync('fields');
  container.provideClass('parameters', Holder, { deps: ['c', 'd'] }).injectAsync('parameters');
  await flush();
  expect(started).toEqual(['a', 'b', 'c', 'd']);
});

describe('a field is ready', () => {
  test('when its singleton takes a transient async factory', async () => {
    container.provideFactory('id', async () => 1, transient).provideAlias('alias', 'id');
    container.provideClass('repo', Holder, { deps: ['alias'] });
    provideWithField('page', 'repo');
    expect((await container.injectAsync<any>('page')).field.args).toEqual([1]);
  });

  test('when its factory was provided or replaced after an earlier request', async () => {
    provideWithField('page', 'db', transient);
    const scope = container.createScope();
    await scope.injectAsync('page');
    for (const db of ['first', 'second']) {
      container.provideFactory('db', async () => db);
      expect((await scope.injectAsync<any>('page')).field).toBe(db);
    }
  });

  test('when its factory belongs to another container, and was provided later', async () => {
    const other = new DIContainer();
    class Page {
      @other.Inject('db') declare db;
    }
    await container.provideClass(Page, Page).injectAsync(Page);
    other.provideFactory('db', async () => 'db');
    expect((await container.injectAsync(Page)).db).toBe('db');
  });
});

describe('injectAllAsync', () => {
  test('builds every provider, in the order they were added, and injectAll advises it', async () => {
    const slow = deferred();
    const factory = jest.fn(() => slow.promise);
    const promise = Promise.resolve();
    container.provideFactory('plugin', factory).provide('plugin', promise, { multi: true });
    const scope = container.createScope().provideFactory('plugin', async () => 3, { multi: true });
    expect(() => scope.injectAll('plugin')).toThrow(
      new ResolutionError('"plugin" is built asynchronously and is not ready; use injectAllAsync.'),
    );
    const all = scope.injectAllAsync('plugin');
    await flush();
    slow.resolve(1);
    expect(await all).toEqual([1, promise, 3]);
    expect([scope.injectAll('plugin'), factory.mock.calls.length]).toEqual([[1, promise, 3], 1]);
  });

  test('is advised in a factory too, and for what a provider needs', async () => {
    container.provideFactory('db', async () => 1).provideClass('plugin', Holder, { deps: ['db'] });
    container.provideFactory('app', (c) => c.injectAll('plugin'));
    await expect(container.injectAsync('app')).rejects.toThrow(
      'is not ready; use injectAllAsync: "app" -> "plugin" -> "db"',
    );
  });

  test('gives none at once, and gives up as injectAsync does', async () => {
    expect(await container.injectAllAsync('none')).toEqual([]);
    container.provideFactory('slow', () => deferred().promise);
    await expect(container.injectAllAsync('slow', { timeout: 0 })).rejects.toThrow(
      'injectAllAsync("slow"): it was not built within 0 ms.',
    );
    const waiting = container.createScope().injectAllAsync('slow');
    await container.dispose();
    await expect(waiting).rejects.toThrow('injectAllAsync("slow"): the call was disposed of.');
  });
});

describe('a failure', () => {
  test('of a run that a plain inject left behind is reported', async () => {
    const error = new Error('down');
    container.provideFactory('db', () => Promise.reject(error));
    const warn = jest.spyOn(console, 'warn');
    const events = await eventsDuring(() => expect(() => container.inject('db')).toThrow('ready'));
    expect(events).toMatchObject([{ type: 'error', decorator: 'DIContainer', error }]);
    expect(warn).not.toHaveBeenCalled();
  });

  test('of such a run is not reported too if a request has joined it', async () => {
    const gate = deferred();
    container.provideFactory('db', () => gate.promise);
    expect(() => container.inject('db')).toThrow('ready');
    const call = watch(container.injectAsync('db'));
    await flush();
    expect([await eventsDuring(() => gate.reject('down')), call.value]).toEqual([[], 'down']);
  });

  test('of such runs is warned of once if nobody listens', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    for (const name of ['a', 'b']) {
      container.provideFactory(name, () => Promise.reject(new URIError()), transient);
      expect(() => container.inject(name)).toThrow('ready');
    }
    await flush();
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/^DIContainer: .*URIError/)]]);
  });

  test('to resolve behind a field is left to its read', async () => {
    container.provideFactory('mail', async (c) => c.inject('smtp'));
    provideWithField('page', 'mail');
    const page = await container.injectAsync<any>('page');
    expect(() => page.field).toThrow('is not ready; use injectAsync: Subject.field -> "mail"');
  });

  test('of two dependencies rejects once, and leaves nothing unhandled', async () => {
    container.provideFactory('db', () => Promise.reject(new Error('down')));
    container.provideClass('app', Holder, { deps: ['db', 'absent'] });
    const scenario = () => expect(container.injectAsync('app')).rejects.toThrow('"absent"');
    expect(await unhandledDuring(scenario)).toEqual([]);
  });

  test('under a plain inject does not advise deps', () => {
    container.provideFactory('db', async () => 1);
    container.provideFactory('app', (c) => c.inject('db'));
    expect(() => container.inject('app')).toThrow('is not ready; use injectAsync: "app" -> "db"');
  });
});

describe('a constructor that calls injectAsync', () => {
  class Eager {
    app = container.injectAsync('app');
  }
  beforeEach(() => void container.provideClass(Eager, Eager));

  test('may ask for what is being built from it', async () => {
    container.provideFactory('db', flush).provideClass('app', Holder, { deps: [Eager, 'db'] });
    const app = await container.injectAsync<Holder>('app');
    expect(await app.args[0].app).toBe(app);
  });

  test('is in a cycle if the factory that built it waits', async () => {
    container.provideFactory('app', async (c) => c.inject(Eager).app);
    await expect(container.injectAsync('app')).rejects.toThrow('each other');
  });
});

test('a cycle that three requests enter at once is named whole', async () => {
  for (const [name, next] of ['ab', 'bc', 'ca'])
    container.provideFactory(name, async (c) => (await null, c.injectAsync(next)));
  const [first] = await Promise.allSettled([...'abc'].map((name) => container.injectAsync(name)));
  expect(String((first as any).reason)).toMatch(/field: "a" -> "b" -> "c" -> "a"$/);
});

test('what a finished factory left running is no part of its build', async () => {
  const later = deferred();
  let asked: Promise<unknown>;
  container.provideFactory('a', async (c) => {
    asked = later.promise.then(() => c.injectAsync('absent-dependency'));
  });
  container.provideClass('absent-dependency', Holder, { deps: ['absent'] });
  container.provideFactory('busy', () => asked.catch(() => {}));
  await container.injectAsync('a');
  container.injectAsync('busy');
  await flush();
  later.resolve();
  await expect(asked).rejects.toThrow('provides "absent": "absent-dependency" -> "absent"');
});

describe('a request that has ended', () => {
  test.each(['provided', 'aborted', 'timed out'])('%s, holds nothing', async (how) => {
    const controller = new AbortController();
    const request = async () => {
      const scope = container.createScope();
      const timeout = how === 'timed out' ? 0 : 60_000;
      const call = scope.injectAsync('late', { signal: controller.signal, timeout });
      if (how === 'provided') container.provide('late', 1);
      if (how === 'aborted') controller.abort('stop');
      await call.catch(() => {});
      return new WeakRef(scope);
    };
    expect(await isCollected(await request())).toBe(true);
    controller.abort();
  });

  test('does not hold its token', async () => {
    const request = async () => {
      class Absent {}
      await container.injectAsync(Absent, { timeout: 0 }).catch(() => {});
      return new WeakRef(Absent);
    };
    expect(await isCollected(await request())).toBe(true);
  });

  test('builds nothing when the token comes', async () => {
    const factory = jest.fn();
    await expect(container.injectAsync('late', { timeout: 0 })).rejects.toThrow(
      'injectAsync("late"): nothing provided it within 0 ms.',
    );
    const other = container.injectAsync('other');
    container.provideFactory('late', factory).provide('other', 1);
    expect([await other, factory.mock.calls]).toEqual([1, []]);
  });

  test('leaves the others for the same token waiting', async () => {
    const waiting = container.injectAsync('late');
    await container.injectAsync('late', { timeout: 0 }).catch(() => {});
    container.provide('late', 1);
    expect(await waiting).toBe(1);
  });
});

test('a request builds from the provider that it found first', async () => {
  const second = jest.fn();
  const call = container.provideFactory('a', async () => 1).injectAsync('a');
  container.provideFactory('a', second);
  expect([await call, second.mock.calls]).toEqual([1, []]);
});

test('a request made while the container is being disposed of does not hang', async () => {
  const disposal = container.dispose();
  const call = watch(container.injectAsync('never'));
  await disposal;
  await flush();
  expect(call.value.name).toBe('AbortError');
});

test('asking for each link of a chain in turn does not inspect the chain each time', async () => {
  const inspectionsOfFirst = async (length: number) => {
    class First {}
    const chain = new DIContainer().provide('a', 1).provideClass(0, First, { deps: ['a'] });
    const spy = jest.spyOn(Reflect, 'getOwnMetadata').mockClear();
    for (let link = 1; link <= length; link++)
      chain.provideClass(link, Holder, { deps: [link - 1] });
    for (let link = 1; link <= length; link++) await chain.injectAsync(link);
    return spy.mock.calls.filter(([, target]) => target === First.prototype).length;
  };
  expect(await inspectionsOfFirst(30)).toBe(await inspectionsOfFirst(3));
});

describe('without an async context, as in a browser', () => {
  beforeEach(() => {
    jest.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
    jest.isolateModules(() => (container = new (jest.requireActual('bedeck').DIContainer)()));
  });

  test('the container that a factory is given knows the path and the deps after an await', async () => {
    container.provideFactory('id', async () => 1, transient);
    const factory = async (own) => (await null, [own !== container, own.inject('id')]);
    container.provideFactory('user', factory, { deps: ['id'] });
    expect(await container.injectAsync('user')).toEqual([true, 1]);
    container.provideFactory('all', async (own) => (await null, own.injectAll('id')));
    await expect(container.injectAsync('all')).rejects.toThrow('injectAllAsync: "all" -> "id"');
  });
});
