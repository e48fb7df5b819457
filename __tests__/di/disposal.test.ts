import { DIContainer } from 'bedeck';
import { deferred, eventsDuring, flush } from '../support';

let container: DIContainer;
let log: string[];
beforeEach(() => {
  container = new DIContainer();
  log = [];
});
const scoped = { lifetime: 'scoped' } as const;
const resource = (name: string) => ({ name, dispose: () => void log.push(name) });

interface Shape {
  fields?: string[];
  deps?: string[];
  lifetime?: 'transient';
  disposable?: boolean;
  onDispose?: (self: any) => unknown;
}

/** A class that logs its disposal, with a field named after each token in `fields`. */
function classFor(name: string, { fields = [], disposable = true, onDispose }: Shape) {
  class Thing {}
  for (const field of fields) container.Inject(field)(Thing.prototype, field);
  const dispose = function () {
    onDispose?.(this);
    log.push(name);
  };
  return Object.assign(Thing.prototype, disposable && { dispose }).constructor as new () => any;
}

function provide(shapes: Record<string, Shape>) {
  for (const [name, shape] of Object.entries(shapes))
    container.provideClass(name, classFor(name, shape), {
      deps: shape.deps,
      lifetime: shape.lifetime,
    });
}
const get = (name: string) => container.inject<any>(name);
const order = async () => (await container.dispose(), log.join(' '));

describe('a holder is disposed of before what its field gives', () => {
  test.each([undefined, 'transient'] as const)('with the lifetime %s', async (lifetime) => {
    provide({ api: { fields: ['repo'] }, repo: { deps: ['db'], lifetime }, db: { lifetime } });
    void get('api').repo;
    expect(await order()).toBe('api repo db');
  });

  test('through something that is not disposable', async () => {
    provide({ api: { deps: ['plain'] }, plain: { fields: ['db'], disposable: false }, db: {} });
    get('api');
    void get('plain').db;
    expect(await order()).toBe('api db');
  });

  test('if a factory made the holder', async () => {
    provide({ db: {} });
    container.provideFactory('api', () => new (classFor('api', { fields: ['db'] }))());
    void get('api').db;
    expect(await order()).toBe('api db');
  });

  test('if the field is first read by its own dispose method', async () => {
    const onDispose = (self) => self.repo;
    const holder = { fields: ['repo'], onDispose };
    provide({ first: holder, second: holder, repo: { deps: ['db'] }, db: {} });
    ['first', 'second', 'db'].forEach(get);
    expect(await order()).toBe('second first repo db');
  });

  test('if the provider has been removed since', async () => {
    provide({ api: { fields: ['repo'] }, repo: { deps: ['db'] }, db: {} });
    void get('api').repo;
    container.remove('repo');
    expect(await order()).toBe('api repo db');
  });

  test('along a chain of fields that is longer than the stack', async () => {
    const names = Array.from({ length: 5000 }, (_, index) => `n${index}`);
    names.forEach((name, index) => provide({ [name]: { fields: [`n${index + 1}`] } }));
    names.forEach(get);
    expect(await order()).toBe(names.join(' '));
  });
});

test('in a cycle, a parameter outlives the class that took it', async () => {
  provide({ a: { fields: ['b'] }, b: { deps: ['a'], fields: ['db'] }, db: {} });
  void get('a').b.db;
  expect(await order()).toBe('b a db');
});

test('without fields, the order is the reverse of building, for each transient too', async () => {
  provide({ t: { lifetime: 'transient' }, a: { deps: ['t'] }, b: { deps: ['t'] }, c: {} });
  ['a', 'c', 'b'].forEach(get);
  expect(await order()).toBe('b t c a t');
});

describe('a connection from a pool', () => {
  const connection = resource('connection');

  test('is given back by each scope in turn', async () => {
    container.provideFactory('connection', () => connection, scoped);
    for (const count of [1, 2, 3]) {
      const scope = container.createScope();
      scope.inject('connection');
      await scope.dispose();
      expect(log).toHaveLength(count);
    }
  });

  test('is given back by each scope that has it at the same time', async () => {
    container.provideFactory('connection', async () => connection, scoped);
    container.provideFactory('same', (c) => c.inject('connection'), scoped);
    const scopes = [1, 2, 3].map(() => container.createScope());
    await Promise.all(scopes.map((scope) => scope.injectAsync('connection')));
    for (const scope of scopes) await (scope.inject('same'), scope.dispose());
    expect(log).toHaveLength(3);
  });

  test('may be handed to another provider as it is given back', async () => {
    const next = container.createScope().provideFactory('writer', () => pooled);
    const pooled = { dispose: jest.fn().mockImplementationOnce(() => next.inject('writer')) };
    const first = container.createScope().provideFactory('reader', () => pooled);
    first.inject('reader');
    await first.dispose();
    await next.dispose();
    expect(pooled.dispose).toHaveBeenCalledTimes(2);
  });
});

test('a scope leaves alone what a factory takes from its parent or from another container', async () => {
  const other = new DIContainer().provideFactory('db', () => resource('other'), scoped);
  container.provideFactory('db', () => other.inject('db'), scoped);
  const own = (c) => (c === container ? resource('root') : container.inject('log'));
  const scope = container.provideFactory('log', own, scoped).createScope();
  ['db', 'log'].forEach((name) => scope.inject(name));
  await scope.dispose();
  expect(log).toEqual([]);
  await other.dispose();
  expect(await order()).toBe('other root');
});

test('a second dispose waits for the first, and does not fail again', async () => {
  const gate = deferred();
  container.provideFactory('slow', () => ({ dispose: () => gate.promise })).inject('slow');
  container.provideFactory('bad', () => ({ dispose: () => Promise.reject('no') })).inject('bad');
  const first = container.dispose();
  await flush();
  const second = container.dispose().then(() => log.push('second'));
  await flush();
  expect(log).toEqual([]);
  gate.reject(new Error('stuck'));
  await expect(first).rejects.toThrow('Disposing failed: no; Error: stuck');
  await second;
});

test('a waiting request is rejected before anything is disposed of', async () => {
  const waiting = container.injectAsync('never').catch((error) => log.push(error.name));
  container.provideFactory('a', () => ({ dispose: () => waiting })).inject('a');
  expect(await order()).toBe('AbortError');
});

test('the failure to dispose of what came too late is reported', async () => {
  const gate = deferred();
  container.provideFactory('slow', () => gate.promise).injectAsync('slow');
  await flush();
  await container.dispose();
  const events = await eventsDuring(() => gate.resolve({ dispose: () => Promise.reject('no') }));
  expect(events).toMatchObject([{ type: 'error', error: { errors: ['no'] } }]);
});

test('a scope resolves nothing once its parent is disposed of', async () => {
  const scope = container.provide('a', 1).createScope();
  scope.inject('a');
  await container.dispose();
  for (const token of ['a', 'absent'])
    expect(() => scope.inject(token, { optional: true })).toThrow('has been disposed of');
});

test('a transient that a dispose method reads goes next', async () => {
  const holder = { fields: ['handle'], onDispose: (self) => self.handle };
  provide({ first: holder, second: holder, handle: { lifetime: 'transient' } });
  ['first', 'second'].forEach(get);
  expect(await order()).toBe('second handle first handle');
});
