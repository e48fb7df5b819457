import assert from 'node:assert/strict';
import { afterEach, beforeEach, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import * as b from 'bedeck';
import { Stores } from './libraries.mjs';
import { startRedis, until } from './servers.mjs';
import { startSlowLink } from './topologies.mjs';

const LARGE = 'x'.repeat(10_000_000);

for (const library of ['redis', 'ioredis']) {
  describe(`${library}: 10 MB that take two seconds to cross`, { timeout: 120_000 }, () => {
    const stores = new Stores();
    let server, link, near, far;
    beforeEach(async () => {
      server = await startRedis();
      link = await startSlowLink(server, 5000);
      near = await stores.open(library, server);
      far = await stores.open(library, link, { timeout: 250 });
    });
    afterEach(async () => {
      await stores.close();
      link.stop();
      await server.stop();
    });

    const cached = (store, value) =>
      b.promiseCache(async () => value, { store, namespace: 'n', ttl: 60_000, onError() {} });
    const isLarge = async (answer) => (await answer) === LARGE;

    /** A cache behind the link, which has given up on the value once and then seen it arrive. */
    async function afterOneTimeout() {
      await cached(near, LARGE)();
      const get = cached(far, 'ran');
      assert.equal(await get(), 'ran');
      await stores.clientOf(far).ping();
      return get;
    }

    test('hold up a lock for longer than its lease, which is then whole', async () => {
      const options = { namespace: 'n', lease: 1000 };
      const rival = b.mutex(() => {}, { ...options, store: near, maxQueue: 0 });
      const work = () => sleep(100).then(() => assert.rejects(rival, b.QueueFullError));
      for (const direction of ['to Redis', 'back']) {
        assert.ok(await isLarge(cached(far, LARGE)()), direction);
        await b.mutex(work, { ...options, store: far })();
      }
    });

    test('are a hit from the second read on', async () => {
      const get = await afterOneTimeout();
      assert.deepEqual([await isLarge(get()), await isLarge(get())], [true, true]);
    });

    for (const verb of ['invalidate', 'clear']) {
      test(`are not given to a call made after ${verb}, though they were on their way`, async () => {
        const get = await afterOneTimeout();
        server.cli('config', 'resetstat');
        const first = get();
        await until(() => server.cli('info', 'commandstats').includes('cmdstat_mget'));
        await b.control(cached(near))[verb]();
        assert.equal(await isLarge(get()), false);
        await first;
      });
    }

    test('are not waited for while Redis is frozen', async () => {
      const get = await afterOneTimeout();
      server.signal('SIGSTOP');
      const answer = await Promise.race([get(), sleep(5000, 'waiting', { ref: false })]);
      server.signal('SIGCONT');
      assert.equal(answer, 'ran');
    });
  });
}
