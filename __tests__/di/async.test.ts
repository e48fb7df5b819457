import { DIContainer } from 'bedeck';
import { deferred, flush, unhandledDuring, watch } from '../support';

let container: DIContainer;
beforeEach(() => {
  container = new DIContainer();
  jest.useFakeTimers();
});
afterEach(() => jest.useRealTimers());

class Api {
  constructor(
    public db,
    public promise,
  ) {}
}

test('waits until the token is provided, in a parent too', async () => {
  const waiting = container.createScope().injectAsync('late', { timeout: 10 });
  container.provide('other', 0).provide('late', 1);
  expect([await waiting, jest.getTimerCount()]).toEqual([1, 0]);
});

test('gives up on a timeout, a signal or dispose', async () => {
  const controller = new AbortController();
  const { signal } = controller;
  const calls = [{ timeout: 10 }, { signal }, {}].map((options) =>
    watch(container.injectAsync('x', options)),
  );
  jest.advanceTimersByTime(10);
  controller.abort('stop');
  await expect(container.injectAsync('x', { signal })).rejects.toBe('stop');
  expect(await unhandledDuring(() => (container.injectAsync('x'), container.dispose()))).toEqual(
    [],
  );
  expect(calls.map(({ value }) => value.name ?? value)).toEqual([
    'TimeoutError',
    'stop',
    'AbortError',
  ]);
  await expect(container.injectAsync('x')).rejects.toThrow('disposed of');
});

test('awaits factories anywhere, runs each once, and keeps no failure', async () => {
  const factory = jest.fn(async () => 'db').mockRejectedValueOnce(new Error('down'));
  const promise = Promise.resolve();
  container.provideFactory('db', factory).provide('promise', promise);
  container.provideClass(Api, Api, { deps: ['db', 'promise'] });
  await expect(container.injectAsync(Api)).rejects.toThrow('down');
  const [api, again] = await Promise.all([container.injectAsync(Api), container.injectAsync(Api)]);
  expect([api === again, api.db, api.promise === promise]).toEqual([true, 'db', true]);
  expect([container.inject(Api) === api, factory.mock.calls.length]).toEqual([true, 2]);
});

test('awaits factories behind injected fields', async () => {
  @container.Provide()
  class Repo {
    @container.Inject('db') declare db;
  }
  container.provideFactory('db', async (c) => ({ repo: await c.injectAsync(Repo) }));
  const repo = await container.injectAsync(Repo);
  expect(repo.db.repo).toBe(repo);
});

test('a plain inject points to injectAsync, which joins the run', async () => {
  const factory = jest.fn(async () => 'db');
  container.provideFactory('db', factory).provideClass(Api, Api, { deps: ['db'] });
  for (let round = 0; round < 2; round++) {
    expect(() => container.inject(Api)).toThrow('use injectAsync: Api -> "db"');
  }
  expect([(await container.injectAsync(Api)).db, factory.mock.calls.length]).toEqual(['db', 1]);
});

test('a missing dependency is an error with its path', async () => {
  container.provideClass(Api, Api, { deps: ['db'] });
  container.provideFactory('db', async (c) => (await 0, c.inject('url')));
  await expect(container.injectAsync(Api)).rejects.toThrow('Api -> "db" -> "url"');
});

test.each(['singleton', 'transient'])(
  'a cycle of %s factories is an error',
  async (lifetime: any) => {
    const needing = (other) => async (c) => (await 0, c.injectAsync(other));
    container
      .provideFactory('a', needing('b'), { lifetime })
      .provideFactory('b', needing('a'), { lifetime });
    await expect(container.injectAsync('a')).rejects.toThrow(/each other.*: "a" -> "b" -> "a"$/);
    const both = await Promise.allSettled([container.injectAsync('a'), container.injectAsync('b')]);
    for (const outcome of both)
      expect(String((outcome as any).reason)).toMatch(/("\w") -> "\w" -> \1$/);
  },
);

test('what is built after dispose is disposed of', async () => {
  const [gate, dispose] = [deferred(), jest.fn()];
  container.provideFactory('slow', () => gate.promise).injectAsync('slow');
  await flush();
  await container.dispose();
  gate.resolve({ dispose });
  await flush();
  expect(dispose).toHaveBeenCalledTimes(1);
});

test('a cycle is found through an outer variable, and after a plain inject', async () => {
  container.provideFactory('a', async () => (await 0, container.injectAsync('b')));
  container.provideFactory('b', async () => (await 0, container.injectAsync('a')));
  expect(() => container.inject('a')).toThrow('use injectAsync');
  await expect(container.injectAsync('a')).rejects.toThrow('each other');
});

test('a factory that awaits an object can read its async fields; others are left to their read', async () => {
  class Repo {
    @container.Inject('db') declare db;
    @container.Inject('mail') declare mail;
  }
  container.provideClass(Repo, Repo).provideFactory('db', async () => 'db');
  container.provideFactory('mail', (c) => c.inject('smtp'));
  container.provideFactory('app', async (c) => (await c.injectAsync(Repo)).db);
  expect(await container.injectAsync('app')).toBe('db');
});

test('a missing dependency rejects with its path', async () => {
  container.provideClass(Api, Api, { deps: ['db', 'db'] });
  await expect(container.injectAsync(Api)).rejects.toThrow('Api -> "db"');
});

test('a timeout tells a slow factory from a missing provider', async () => {
  container.provideFactory('slow', () => deferred().promise);
  const call = watch(container.injectAsync('slow', { timeout: 10 }));
  container.provide('other', 0);
  await jest.advanceTimersByTimeAsync(10);
  expect(call.value.message).toBe('injectAsync("slow"): it was not built within 10 ms.');
});

test('inject does not start a transient factory that is known to be async', async () => {
  const factory = jest.fn(async () => 1);
  await container.provideFactory('id', factory, { lifetime: 'transient' }).injectAsync('id');
  expect(() => container.inject('id')).toThrow('is not ready; use injectAsync');
  expect(factory).toHaveBeenCalledTimes(1);
});

test('a factory that injects an unfinished one is told to list it', async () => {
  container.provideFactory('slow', () => deferred().promise);
  container.provideFactory('eager', async (own) => (await null, own.inject('slow')));
  watch(container.injectAsync('slow'));
  await flush();
  await expect(container.injectAsync('eager')).rejects.toThrow(
    'list it in deps, or use injectAsync',
  );
});

test('a factory that injects what is waiting for it is a cycle', async () => {
  container.provideClass(Api, Api, { deps: ['ready', 'back'] });
  container.provideFactory('ready', async () => 1);
  container.provideFactory('back', async (own) => (await flush(), own.inject(Api)));
  await expect(container.injectAsync(Api)).rejects.toThrow(
    /depend on each other.*Api -> "back" -> Api/,
  );
});

test('factories behind a field are awaited, and their failure is passed on', async () => {
  class Page {
    @container.Inject(Api) api: Api;
    @container.Inject('absent', { optional: true }) absent;
  }
  const factory = jest.fn(async () => 'db').mockRejectedValueOnce(new Error('down'));
  container.provideFactory('db', factory).provideClass(Page, Page);
  container.provideClass(Api, Api, { deps: ['db', 'db'] });
  await expect(container.injectAsync(Page)).rejects.toThrow('down');
  expect((await container.injectAsync(Page)).api.db).toBe('db');
});
