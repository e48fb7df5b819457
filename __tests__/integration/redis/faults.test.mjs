import assert from 'node:assert/strict';
import { afterEach, beforeEach, describe, test } from 'node:test';
import * as b from 'bedeck';
import { redisStore } from 'bedeck/redis';
import { connect } from './clients.mjs';
import { startCluster, startRedis, until } from './servers.mjs';

for (const library of ['node-redis', 'ioredis']) {
  describe(library, { timeout: 120_000 }, () => {
    let server, own, store, errors, runs;
    beforeEach(async () => {
      server = await startRedis();
      own = await connect({ library, port: server.port });
      store = redisStore(own.client);
      [errors, runs] = [[], 0];
    });
    afterEach(async () => {
      await store.close();
      own.end();
      await server.stop();
    });

    const shared = () => ({ store, namespace: 'n', onError: (error) => errors.push(error) });
    const cached = (options, body = async () => ++runs) =>
      b.promiseCache(body, { ...shared(), ttl: 60_000, ...options });
    const entryKey = () => server.cli('--scan', '--pattern', 'bedeck:cache:*}');
    const calls = () =>
      server
        .cli('info', 'commandstats')
        .match(/cmdstat_(get|mget|eval):calls=\d+/g)
        .sort()
        .join();

    const outages = {
      frozen: [() => server.signal('SIGSTOP'), () => server.signal('SIGCONT')],
      restarted: [() => server.kill(), () => server.start()],
    };
    for (const [name, [begin, end]] of Object.entries(outages)) {
      test(`while Redis is ${name}, caches answer, locks refuse, and both recover`, async () => {
        const get = cached({ tags: ['t'] });
        const locked = b.mutex(() => 'ran', shared());
        const paced = b.rateLimit(() => 'ran', { ...shared(), limit: 99, per: 10 });
        const events = [];
        const stop = b.onEvent(({ type }) => events.push(type));
        await get('warm');
        await begin();

        assert.deepEqual(await Promise.all([get('a'), get('a'), get('a')]), [2, 2, 2]);
        assert.match(errors.at(-1).message, /did not answer within 250 ms|Redis failed/);
        assert.ok(events.includes('store-error'));
        for (const work of [
          locked,
          paced,
          () => b.control(get).clear(),
          () => b.control(get).invalidate('a'),
          () => b.invalidateTags('t'),
        ]) {
          await assert.rejects(work, b.StoreError);
        }
        assert.equal(await b.invalidates(async () => 'saved', ['t'])(), 'saved');

        await end();
        await until(async () => (await get('b')) === (await get('b')));
        assert.deepEqual(
          [await locked(), await paced(), await get('a')],
          ['ran', 'ran', await get('a')],
        );
        stop();
      });
    }

    test('a run during which Redis freezes still answers, and a lock holder is aborted', async () => {
      const get = cached({}, async () => (server.signal('SIGSTOP'), 'value'));
      let signal;
      const held = b.mutex(() => ((signal = b.currentSignal()), until(() => signal.aborted)), {
        ...shared(),
        lease: 400,
      })();
      await until(() => signal);
      const lost = assert.rejects(held, /lease on its lock was lost/);
      assert.equal(await get(), 'value');
      await lost;
    });

    test('a hit is one MGET, and a local hit none', async () => {
      const [plain, tiered] = [cached(), cached({ local: {} })];
      // The tier writes the entry itself: word of another's write could arrive late and empty it.
      await until(async () => (await tiered()) && b.control(tiered).stats().size);
      server.cli('config', 'resetstat');
      assert.deepEqual([await plain(), await tiered(), calls()], [1, 1, 'cmdstat_mget:calls=1']);
    });

    test('the local tier is emptied when the subscription drops, and fills again', async () => {
      const get = cached({ local: { max: 5 } });
      const size = () => b.control(get).stats().size;
      await get();
      assert.equal(size(), 1);
      server.cli('client', 'kill', 'type', 'pubsub');
      await until(() => !size());
      assert.match(errors[0].message, /subscription to Redis dropped/);
      await until(async () => (await get()) === 1 && size());
      server.signal('SIGSTOP');
      await until(async () => (await get()) !== 1);
    });

    for (const [name, corrupt] of Object.entries({
      text: (key) => server.cli('set', key, 'nonsense'),
      'cut-off JSON': (key) => server.cli('set', key, '1:1:0:j:{"secret'),
      'a later version': (key) => server.cli('set', key, '2:1:0:j:1'),
      bytes: (key) => server.cli('eval', "redis.call('SET', KEYS[1], '\\255\\254')", 1, key),
      'a list': (key) => (server.cli('del', key), server.cli('rpush', key, 'x')),
    })) {
      test(`a corrupt entry is a miss, and is mended: ${name}`, async () => {
        const get = cached();
        await get();
        corrupt(entryKey());
        assert.deepEqual([await get(), await get()], [2, 2]);
        assert.deepEqual(
          errors.map(({ message }) => /unreadable\.$/.test(message)),
          [true],
        );
      });
    }

    test('an invalidation holds in this process before Redis has it', async () => {
      const get = cached({ tags: (id) => [`id:${id}`], local: {} });
      const handle = b.control(get);
      for (const drop of [
        () => handle.invalidate(1),
        handle.clear,
        () => b.invalidateTags('id:1'),
      ]) {
        const before = await get(1);
        drop();
        assert.equal(await get(1), before + 1);
      }
    });

    test('clear() goes through a large namespace, and leaves other ones', async () => {
      const [get, other] = [cached(), cached({ namespace: 'n:{x}' })];
      for (let id = 0; id < 700; id++) await get(id);
      const kept = await other();
      await b.control(get).clear();
      for (let id = 0; id < 700; id += 50) assert.ok((await get(id)) > kept);
      assert.equal(await other(), kept);
      assert.match(entryKey(), /^bedeck:cache:n%3a;%7b;x%7d;:\{[\w-]+\}$/m);
    });

    test('a store from the instance is shared by namespace, and cleared without one', async () => {
      const options = { ...shared(), store: (self) => self.store, ttl: 60_000 };
      const make = () =>
        b.applyTo({ store, find: async () => ++runs }, 'find', b.PromiseCache(options));
      assert.deepEqual([await make().find(), await make().find()], [1, 1]);
      await b.control(make().find).clear();
      assert.equal(await make().find(), 2);
    });

    test('keepIf, a ttl function and staleIfError work as in memory', async () => {
      const answers = [null, 'old', new Error('down')];
      const body = async () =>
        answers[0] instanceof Error ? Promise.reject(answers[0]) : answers.shift();
      const get = cached({ keepIf: Boolean, ttl: () => 1, staleIfError: 60_000 }, body);
      assert.deepEqual([await get(), entryKey(), await get()], [null, '', 'old']);
      await until(async () => (await get()) === 'old' && errors.length);
      await b.control(get).invalidate();
      await assert.rejects(get(), /down/);
    });

    test('staleIfError does not serve what was invalidated during the wait', async () => {
      const options = { ttl: 1, staleIfError: 60_000 };
      await cached(options, async () => 'old')();
      let running = false;
      const slow = cached(options, () => ((running = true), new Promise(() => {})));
      await until(() => (slow(), running));
      server.cli('config', 'resetstat');
      const waiter = cached(options, () => Promise.reject(new Error('down')))();
      const failed = assert.rejects(waiter, /down/);
      await until(() => /cmdstat_eval/.test(server.cli('info', 'commandstats')));
      await b.control(slow).invalidate();
      await failed;
      b.dispose(slow);
    });

    test('a large burst of keys is no outage', async () => {
      const get = cached();
      await Promise.all(Array.from({ length: 2000 }, (_, id) => get(id)));
      assert.deepEqual([errors, runs], [[], 2000]);
    });

    test('an override may call super under the same namespace', async () => {
      class Parent {
        async find() {
          return 'parent';
        }
      }
      class Child extends Parent {
        async find() {
          await null;
          return `${await super.find()} child`;
        }
      }
      for (const { prototype } of [Parent, Child]) {
        b.applyTo(prototype, 'find', b.PromiseCache({ ...shared(), ttl: 60_000 }));
      }
      assert.equal(await new Child().find(), 'parent child');
    });

    test('a run is not joined once messages may have been missed', async () => {
      const get = cached({}, () => (runs++, new Promise(() => {})));
      const first = get();
      await until(() => runs);
      server.cli('client', 'kill', 'type', 'pubsub');
      await until(() => get() !== first);
      b.dispose(get);
    });

    test('close() waits for locks to be released', async () => {
      await b.mutex(() => 1, shared())();
      await store.close();
      assert.equal(server.cli('--scan', '--pattern', 'bedeck:lock:*'), '');
    });

    test('a run that all gave up on frees its lease', async () => {
      const hanging = cached({ lease: 600_000 }, () => new Promise(() => {}));
      await assert.rejects(b.timeout(hanging, 100)(), b.TimeoutError);
      assert.equal(await cached()(), 1);
    });

    test("close() ends the subscription and leaves the user's client", async () => {
      const get = cached();
      await get();
      await store.close();
      await until(() => server.cli('client', 'list').split('\n').length === 2);
      assert.deepEqual([await own.client.ping(), await get()], ['PONG', 2]);
      await assert.rejects(b.mutex(() => 1, shared())(), /has been closed/);
    });

    /** A function whose runs end when the test says so. */
    function manual() {
      const started = [];
      const body = () =>
        new Promise((resolve, reject) =>
          started.push({ resolve, reject, signal: b.currentSignal() }),
        );
      return { started, body };
    }
    const keysLike = (pattern) =>
      server.cli('--scan', '--pattern', pattern).split('\n').filter(Boolean);
    const evals = () =>
      Number(/cmdstat_eval:calls=(\d+)/.exec(server.cli('info', 'commandstats'))?.[1] ?? 0);

    test('a lock held elsewhere refuses, times out or is waited for', async () => {
      const { started, body } = manual();
      const rival = (options) => b.mutex(() => ++runs, { ...shared(), ...options })();
      const held = b.mutex(body, shared())();
      await until(() => started.length);
      const waiting = rival();
      await assert.rejects(rival({ maxQueue: 0 }), b.QueueFullError);
      await assert.rejects(rival({ queueTimeout: 50 }), b.TimeoutError);
      assert.equal(runs, 0);
      started[0].resolve('first');
      assert.deepEqual([await held, await waiting], ['first', 1]);
    });

    test('a lock is renewed while it is held, and its holder aborted once it is gone', async () => {
      const { started, body } = manual();
      const held = b.mutex(body, { ...shared(), lease: 900 })();
      const lost = assert.rejects(held, /lease on its lock was lost/);
      await until(() => evals() >= 5);
      assert.equal(started[0].signal.aborted, false);
      server.cli('flushall');
      await lost;
      assert.equal(started[0].signal.aborted, true);
    });

    test('a release that Redis refuses is tried again', async () => {
      const refuse = () => server.cli('acl', 'setuser', 'default', '-eval');
      await b.mutex(refuse, { ...shared(), lease: 600_000 })();
      await until(() => errors.length);
      assert.notDeepEqual(keysLike('bedeck:lock:*'), []);
      server.cli('acl', 'setuser', 'default', '+eval');
      await until(() => !keysLike('bedeck:lock:*').length);
    });

    test('a rate limit is shared, and says when to come back', async () => {
      const paced = (options) =>
        b.rateLimit(() => ++runs, { ...shared(), limit: 1, per: 60_000, ...options })();
      assert.equal(await paced({ onLimit: 'reject' }), 1);
      await assert.rejects(
        paced({ onLimit: 'reject' }),
        (error) => error instanceof b.RateLimitError && error.retryAfter > 30_000,
      );
      await assert.rejects(paced({ queueTimeout: 5000 }), b.TimeoutError);
      assert.equal(runs, 1);
    });

    test('a call over a shared rate limit waits for its start', async () => {
      const paced = () => b.rateLimit(() => Date.now(), { ...shared(), limit: 1, per: 300 })();
      const before = Date.now();
      const starts = await Promise.all([paced(), paced()]);
      assert.ok(Math.max(...starts) - before >= 290);
    });

    test('a second cache waits for the run of the first', async () => {
      const { started, body } = manual();
      const first = cached({}, body)();
      await until(() => started.length);
      const seen = evals();
      const second = cached()();
      await until(() => evals() > seen);
      started[0].resolve('shared');
      assert.deepEqual([await first, await second, runs], ['shared', 'shared', 0]);
    });

    test('a stale entry is served during one refresh, and after a failed one', async () => {
      const options = { ttl: (value) => (value === 'old' ? 1 : 60_000), stale: 60_000 };
      await cached(options, async () => 'old')();
      const { started, body } = manual();
      const [get, other] = [cached(options, body), cached(options, body)];
      await until(async () => (await get()) === 'old' && started.length);
      assert.deepEqual(
        [await get(), await other(), await other(), started.length],
        ['old', 'old', 'old', 1],
      );
      const failure = new Error('down');
      started[0].reject(failure);
      await until(async () => (await get()) === 'old' && started.length === 2);
      started[1].resolve('new');
      await until(async () => (await other()) === 'new');
      assert.deepEqual(errors, [failure]);
    });

    test('a run that has lost its lease is not joined, and its result not stored', async () => {
      const { started, body } = manual();
      const get = cached({ lease: 900 }, body);
      const first = get();
      await until(() => started.length);
      server.cli('flushall');
      let second;
      await until(() => (second = get()) !== first);
      await until(() => started.length === 2);
      started[1].resolve('new');
      await second;
      started[0].resolve('old');
      assert.deepEqual([await first, await get()], ['old', 'new']);
    });

    test('a result that was invalidated during its run is not stored', async () => {
      const get = cached({}, async () => (await b.control(get).invalidate(), 'outdated'));
      assert.deepEqual([await get(), entryKey()], ['outdated', '']);
    });

    test('invalidations may overlap or find nothing, but need an open store', async () => {
      const get = cached({ tags: ['t'] });
      await get();
      await b.invalidateTags('unused');
      assert.equal(await get(), 1);
      await Promise.all([b.control(get).invalidate(), b.control(get).invalidate()]);
      assert.equal(await get(), 2);
      await store.close();
      await assert.rejects(b.control(get).invalidate(), /has been closed/);
    });

    test('without a subscription, the cache works and keeps no local tier', async () => {
      server.cli('acl', 'setuser', 'default', '-subscribe');
      const get = cached({ local: {} });
      assert.deepEqual([await get(), await get(), b.control(get).stats().size], [1, 1, 0]);
      await until(() =>
        errors.some(({ message }) => /subscription to Redis dropped/.test(message)),
      );
    });
  });

  test(
    `${library}: a frozen node of a cluster costs only its own keys`,
    { timeout: 120_000 },
    async () => {
      const cluster = await startCluster();
      const own = await connect({ library, port: cluster.port, clustered: true });
      const store = redisStore(own.client, { timeout: 1000 });
      try {
        let round = 'stored';
        const get = b.promiseCache(async () => round, {
          store,
          namespace: 'n',
          ttl: 60_000,
          onError() {},
        });
        const all = () => Promise.all(Array.from({ length: 20 }, (_, id) => get(id)));
        await all();
        const frozen = cluster.nodes[1];
        const lost = frozen.cli('keys', 'bedeck:cache:*}').split('\n').length;
        frozen.signal('SIGSTOP');
        round = 'run';
        for (const answers of [await all(), await all()]) {
          assert.equal(answers.filter((answer) => answer === 'run').length, lost);
        }
        frozen.signal('SIGCONT');
      } finally {
        await store.close();
        own.end();
        await cluster.stop();
      }
    },
  );
}
