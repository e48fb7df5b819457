import assert from 'node:assert/strict';
import { after, afterEach, before, beforeEach, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import * as b from 'bedeck';
import { Stores } from './libraries.mjs';
import { startRedis, until } from './servers.mjs';

describe('an invalidation holds', { timeout: 120_000 }, () => {
  const stores = new Stores();
  let server, errors, value, stopListening;
  before(async () => (server = await startRedis()));
  after(() => server.stop());
  beforeEach(() => {
    [errors, value] = [[], 'old'];
    stopListening = b.onEvent(({ type, error }) => type === 'store-error' && errors.push(error));
  });
  afterEach(async () => {
    server.signal('SIGCONT');
    server.cli('acl', 'setuser', 'default', '+@all');
    await stores.close();
    server.cli('flushall');
    stopListening();
  });

  const open = (options, library = 'redis') => stores.open(library, server, options);
  const cached = (store, options) =>
    b.promiseCache(async () => value, { store, namespace: 'n', ttl: 60_000, ...options });
  const keys = () => server.cli('--scan').split('\n').filter(Boolean);
  const times = (count, call) => Promise.all(Array.from({ length: count }, (_, id) => call(id)));
  const commandsDuring = async (work) => {
    server.cli('config', 'resetstat');
    await work();
    const counts = server.cli('info', 'commandstats').matchAll(/cmdstat_(\w+):calls=(\d+)/g);
    return Object.fromEntries([...counts].map(([, name, calls]) => [name, Number(calls)]));
  };
  /** A store that `invalidateTags` in this process does not reach, as if it were in another. */
  const openElsewhere = async (options) => {
    const store = await open(options, 'ioredis');
    globalThis[Symbol.for('bedeck.caches')].stores.delete(store);
    return store;
  };

  test('whichever key Redis loses, before or after', async () => {
    const get = cached(await open(), { tags: ['t'] });
    await get();
    for (const lost of keys()) {
      for (const invalidate of [() => b.invalidateTags('t'), b.control(get).clear]) {
        const before = await get();
        server.cli('del', lost);
        value = `${before}+`;
        await invalidate();
        assert.equal(await get(), value);
        value += '+';
        await invalidate();
        server.cli('del', lost);
        assert.equal(await get(), value);
      }
    }
  });

  test('under allkeys-lru, for entries that stayed hot', async () => {
    const store = await open();
    const get = cached(store, { tags: ['t'] });
    const client = stores.clientOf(store);
    await times(50, get);
    const used = Number(/used_memory:(\d+)/.exec(server.cli('info', 'memory'))[1]);
    server.cli('config', 'set', 'maxmemory-policy', 'allkeys-lru', 'maxmemory', used + 500_000);
    try {
      for (let round = 0; round < 30; round++) {
        await times(20, (id) => client.set(`filler:${round}:${id}`, 'x'.repeat(2000)));
        await times(50, get);
      }
      assert.doesNotMatch(server.cli('info', 'stats'), /evicted_keys:0\b/);
      value = 'new';
      await b.invalidateTags('t');
      assert.deepEqual(new Set(await times(50, get)), new Set(['new']));
    } finally {
      server.cli('config', 'set', 'maxmemory', 0);
    }
  });

  test('when Redis is out of memory, and evicts nothing', async () => {
    const get = cached(await open(), { tags: ['t'] });
    await get();
    value = 'new';
    server.cli('config', 'set', 'maxmemory-policy', 'noeviction', 'maxmemory', 1);
    try {
      await b.invalidateTags('t');
      assert.equal(await get(), 'new');
    } finally {
      server.cli('config', 'set', 'maxmemory', 0);
    }
  });

  test('and takes as many commands for 500 entries as for one', async () => {
    const get = cached(await open(), { tags: ['t'] });
    for (const invalidate of [() => b.invalidateTags('t'), b.control(get).clear]) {
      await get(0);
      const forOne = await commandsDuring(invalidate);
      await times(500, get);
      assert.deepEqual(await commandsDuring(invalidate), forOne);
      value += '+';
      assert.equal(await get(499), value);
    }
  });

  test('while a hit is one command, and no stamp expires before its entry', async () => {
    const get = cached(await open(), { tags: (id) => ['t', `id:${id}`], stale: 5000 });
    await get(1);
    assert.deepEqual(await commandsDuring(() => get(1)), { mget: 1 });
    const [entry, ...stamps] = keys().sort();
    assert.equal(stamps.length, 4);
    for (const stamp of stamps) {
      assert.ok(server.cli('pexpiretime', stamp) - server.cli('pexpiretime', entry) > 0);
    }
  });

  test('for tags that only the writer of an entry gave it', async () => {
    const store = await openElsewhere();
    await cached(await open(), { tags: ['t'] })();
    const [plain, tiered] = [cached(store), cached(store, { local: {} })];
    value = 'new';
    await until(async () => (await tiered()) === 'old' && b.control(tiered).stats().size);
    await b.invalidateTags('t');
    await until(() => !b.control(tiered).stats().size);
    assert.deepEqual([await plain(), await tiered()], ['new', 'new']);
  });

  const verbs = {
    invalidate: (get) => b.control(get).invalidate(),
    clear: (get) => b.control(get).clear(),
    invalidateTags: () => b.invalidateTags('t'),
    set: (get) => b.control(get).set([], value),
    refresh: (get) => b.control(get).refresh(),
  };
  for (const [verb, invalidate] of Object.entries(verbs)) {
    test(`when Redis refuses ${verb} at first`, async () => {
      const here = cached(await open(), { tags: ['t'] });
      const elsewhere = cached(await openElsewhere(), { tags: ['t'] });
      await here();
      value = 'new';
      server.cli('acl', 'setuser', 'default', '-eval');
      // A refresh answers its caller whatever Redis does.
      if (verb === 'refresh') assert.equal(await invalidate(here), 'new');
      else await assert.rejects(invalidate(here), b.StoreError);
      assert.deepEqual([await here(), await elsewhere()], ['new', 'old']);
      server.cli('acl', 'setuser', 'default', '+eval');
      await until(async () => (await elsewhere()) === 'new');
    });
  }

  test('when Redis stalls during @Invalidates', async () => {
    const store = await open({ timeout: 100 });
    const elsewhere = cached(await openElsewhere(), { tags: ['t'] });
    await elsewhere();
    const save = b.invalidates(async () => (server.signal('SIGSTOP'), (value = 'new')), ['t']);
    assert.equal(await save(), 'new');
    assert.equal(await cached(store, { tags: ['t'] })(), 'new');
    server.signal('SIGCONT');
    await until(async () => (await elsewhere()) === 'new');
  });

  test('when more have failed than can be kept', async () => {
    const here = cached(await open(), { namespace: 'keys' });
    const store = await openElsewhere();
    const byKey = cached(store, { namespace: 'keys' });
    const byTag = cached(store, { tags: (id) => [`id:${id}`] });
    const unrelated = cached(store, { namespace: 'unrelated' });
    await Promise.all([byKey('last'), byTag('last'), unrelated()]);
    value = 'new';
    server.cli('acl', 'setuser', 'default', '-eval');
    await times(5000, (id) => b.invalidateTags(`id:${id}`).catch(() => {}));
    await assert.rejects(b.invalidateTags('id:last'));
    await assert.rejects(b.control(here).invalidate('last'));
    server.cli('acl', 'setuser', 'default', '+eval');
    await until(async () => (await byKey('last')) === 'new' && (await byTag('last')) === 'new');
    assert.equal(await unrelated(), 'old');
  });

  test('against staleIfError, which otherwise outlasts a failure of Redis', async () => {
    const options = { store: await open(), namespace: 'n', ttl: 1, staleIfError: 60_000 };
    await cached(options.store, options)();
    const failing = (during) =>
      b
        .promiseCache(async () => {
          server.cli('acl', 'setuser', 'default', '-mget', '-eval');
          await during();
          throw new Error('down');
        }, options)()
        .finally(() => server.cli('acl', 'setuser', 'default', '+@all'));
    await sleep(2);
    assert.equal(await failing(() => {}), 'old');
    const invalidate = () =>
      b
        .control(cached(options.store))
        .clear()
        .catch(() => {});
    await assert.rejects(failing(invalidate), /down/);
  });

  test('when the server that the client reconnects to does not have it', async () => {
    const store = await open();
    const get = cached(store);
    await get();
    const [key] = keys().sort();
    const entry = server.cli('get', key);
    value = 'new';
    await b.control(get).invalidate();
    server.cli('set', key, entry);
    server.cli('client', 'kill', 'type', 'normal');
    await until(() => !keys().includes(key));
    assert.equal(await get(), 'new');
  });

  test('or close() says that it does not', async () => {
    const store = await open();
    const get = cached(store);
    await get();
    server.cli('acl', 'setuser', 'default', '-eval');
    await assert.rejects(b.control(get).clear());
    await store.close();
    assert.match(errors.at(-1).message, /closed before Redis had all its invalidations/);
  });

  async function filledLocalTier(options) {
    const get = cached(await openElsewhere(options), { local: {}, tags: ['t'] });
    await until(async () => (await get()) && b.control(get).stats().size);
    value = 'new';
    return get;
  }

  test('in a local tier whose user may subscribe, but not publish', async () => {
    server.cli('acl', 'setuser', 'reader', 'on', '>secret', '~*', '&*', '+@all', '-publish');
    const tiered = await filledLocalTier({ client: { username: 'reader', password: 'secret' } });
    await b.control(cached(await open())).invalidate();
    await until(() => !b.control(tiered).stats().size);
    assert.deepEqual([await tiered(), errors], ['new', []]);
  });

  for (const verb of ['invalidate', 'clear']) {
    for (const kind of ['run', 'refresh']) {
      test(`after ${verb}, against a ${kind} in a process that may not subscribe`, async () => {
        server.cli('acl', 'setuser', 'deaf', 'on', '>secret', '~*', '+@all', 'resetchannels');
        const store = await open({ client: { username: 'deaf', password: 'secret' } });
        const ends = [];
        const body = () => (ends.length ? 'new' : new Promise((end) => ends.push(end)));
        const get = b.promiseCache(async () => body(), {
          store,
          namespace: 'n',
          ttl: 60_000,
          lease: 60_000,
        });
        const first = kind === 'run' ? get() : b.control(get).refresh();
        await until(() => ends.length);
        const before = get();
        await until(() => b.control(get).stats().joins);

        await b.control(cached(await open()))[verb]();
        const later = await Promise.race([get(), sleep(2000, 'joined', { ref: false })]);
        ends[0]('old');
        assert.deepEqual([await first, await before, later], ['old', 'old', 'new']);
      });
    }
  }

  test('in a local tier, after FLUSHALL and clear()', async () => {
    const tiered = await filledLocalTier();
    server.cli('flushall');
    await b.control(cached(await open())).clear();
    await until(() => !b.control(tiered).stats().size);
    assert.equal(await tiered(), 'new');
  });

  test('in a local tier, when the writer may not publish, which is reported', async () => {
    const tiered = await filledLocalTier();
    server.cli('acl', 'setuser', 'writer', 'on', '>secret', '~*', '+@all', 'resetchannels');
    await open({ client: { username: 'writer', password: 'secret' } });
    await b.invalidateTags('t');
    assert.match(errors[0].message, /refused to publish.*&bedeck:events/);
    await until(async () => (await tiered()) === 'new');
  });
});
