import assert from 'node:assert/strict';
import { afterEach, beforeEach, describe, test } from 'node:test';
import * as b from 'bedeck';
import { redisStore } from 'bedeck/redis';
import { connect } from './clients.mjs';
import { startRedis, until } from './servers.mjs';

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
        .match(/cmdstat_(get|eval):calls=\d+/g)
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

    test('a hit is one GET, and a local hit none', async () => {
      const [plain, tiered] = [cached(), cached({ local: {} })];
      await plain();
      await until(async () => (await tiered()) && b.control(tiered).stats().size);
      server.cli('config', 'resetstat');
      assert.deepEqual([await plain(), await tiered(), calls()], [1, 1, 'cmdstat_get:calls=1']);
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
      await other();
      await b.control(get).clear();
      assert.match(entryKey(), /^bedeck:cache:n%3a;%7b;x%7d;:\{[\w-]+\}$/);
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
  });
}
