import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { mutex } from 'bedeck';
import { redisStore } from 'bedeck/redis';
import { connect, startWorker } from './clients.mjs';
import { startCluster, startRedis, until } from './servers.mjs';

for (const library of ['node-redis', 'ioredis']) {
  for (const clustered of [false, true]) {
    describe(
      `${library}, ${clustered ? 'three-node cluster' : 'one server'}`,
      { timeout: 120_000 },
      () => {
        let server, target, own, workers;
        before(async () => {
          server = await (clustered ? startCluster() : startRedis());
          target = { library, clustered, port: server.port };
          own = await connect(target);
          workers = await Promise.all([1, 2, 3, 4].map(() => startWorker(target)));
        });
        after(async () => {
          await Promise.all(workers.map((worker) => worker.leave()));
          own.end();
          await server.stop();
        });

        const runs = async (namespace) => Number(await own.client.get(`${namespace}:runs`));
        const started = (namespace, run) => until(async () => (await runs(namespace)) >= run);
        const finish = (namespace, run, verdict = 'ok') =>
          own.client.set(`${namespace}:verdict:${run}`, verdict);
        const everyone = (...args) => Promise.all(workers.map((worker) => worker.ask(...args)));
        const pending = (worker, namespace) =>
          until(async () => (await worker.ask('stats', namespace)).pending);

        test('4 processes making 250 calls each cause one run', async () => {
          const answers = everyone('get', 'burst', {}, 250);
          await Promise.all(workers.map((worker) => pending(worker, 'burst')));
          await finish('burst', 1);
          assert.deepEqual([await answers, await runs('burst')], [['1', '1', '1', '1'], 1]);
        });

        test('a lease is renewed while its runner lives, and taken over when it is killed', async () => {
          const doomed = await startWorker(target);
          doomed.ask('get', 'killed', { lease: 600 });
          await started('killed', 1);
          const answers = everyone('get', 'killed', { lease: 600 });
          await assert.rejects(until(async () => (await runs('killed')) > 1, 1500));
          await finish('killed', 2);
          doomed.signal('SIGKILL');
          assert.deepEqual([await answers, await runs('killed')], [['2', '2', '2', '2'], 2]);
        });

        test('when the runner fails, one waiter tries without waiting out the lease', async () => {
          const answers = everyone('get', 'failing', { lease: 600_000 });
          await Promise.all(workers.map((worker) => pending(worker, 'failing')));
          await finish('failing', 2);
          await finish('failing', 1, 'fail');
          assert.deepEqual((await answers).sort(), ['2', '2', '2', 'failed']);
        });

        test('a runner that lost its lease cannot write', async () => {
          const late = workers[0].ask('get', 'frozen', { lease: 300 });
          await started('frozen', 1);
          workers[0].signal('SIGSTOP');
          await finish('frozen', 2);
          assert.equal(await workers[1].ask('get', 'frozen'), '2');
          await finish('frozen', 1);
          workers[0].signal('SIGCONT');
          assert.deepEqual(
            [await late, await everyone('get', 'frozen')],
            ['1', ['2', '2', '2', '2']],
          );
        });

        for (const verb of ['invalidate', 'clear', 'tag']) {
          test(`${verb} reaches entries, local tiers and pending runs everywhere`, async () => {
            const [reader, other, writer] = workers;
            const get = (worker) => worker.ask('get', verb, { local: { ttl: 60_000 } });
            await Promise.all([1, 3].map((run) => finish(verb, run)));
            assert.deepEqual([await get(reader), await get(other)], ['1', '1']);
            await until(async () => (await get(other)) && (await other.ask('stats', verb)).size);
            await writer.ask(verb, verb);
            for (const each of [reader, other])
              await until(async () => !(await each.ask('stats', verb)).size);

            const overtaken = get(reader);
            await started(verb, 2);
            await writer.ask(verb, verb);
            assert.equal(await get(other), '3');
            assert.equal(await get(reader), '3');
            await finish(verb, 2);
            assert.deepEqual(
              [await overtaken, await get(workers[3]), await get(reader)],
              ['2', '3', '3'],
            );
          });
        }

        test('a stale entry is refreshed once', async () => {
          const options = { ttl: 1, stale: 60_000 };
          await finish('stale', 1);
          await workers[0].ask('get', 'stale', options);
          await until(
            async () => (await everyone('get', 'stale', options, 5)) && (await runs('stale')) > 1,
          );
          assert.deepEqual(await everyone('get', 'stale', options, 5), ['1', '1', '1', '1']);
          assert.equal(await runs('stale'), 2);
          await Promise.all([2, 3].map((run) => finish('stale', run)));
          await until(
            async () => !(await everyone('stats', 'stale')).some((stats) => stats.pending),
          );
        });

        for (const limit of [1, 3]) {
          test(`at most ${limit} at a time, in all processes together`, async () => {
            const inside = (await everyone('crowd', `crowd${limit}`, limit, 15)).flat();
            assert.deepEqual([inside.length, Math.max(...inside) <= limit], [60, true]);
          });
        }

        test('a lock passes on from a frozen holder, whose signal then fires', async () => {
          const store = redisStore(own.client, { timeout: 5000 });
          const held = workers[0].ask('hold', 'held', 500);
          await started('held', 1);
          const options = { store, namespace: 'held' };
          await assert.rejects(mutex(() => 1, { ...options, maxQueue: 0 })(), {
            name: 'QueueFullError',
          });
          await assert.rejects(mutex(() => 1, { ...options, queueTimeout: 1200 })(), {
            name: 'TimeoutError',
          });
          workers[0].signal('SIGSTOP');
          assert.equal(await mutex(() => 'mine', options)(), 'mine');
          workers[0].signal('SIGCONT');
          assert.match(await held, /^StoreError: .*lease on its lock was lost/);
          await store.close();
        });

        test('a rate limit holds for all processes together', async () => {
          const begun = Date.now();
          const starts = (await everyone('paced', 'paced', { limit: 4, per: 150 }, 4))
            .flat()
            .sort();
          // A busy machine can make a start later, but never earlier.
          starts.forEach((start, index) =>
            assert.ok(start - begun >= Math.floor(index / 4) * 150 - 2),
          );
          const strict = { limit: 1, per: 60_000, onLimit: 'reject' };
          await workers[0].ask('paced', 'strict', strict, 1);
          await assert.rejects(workers[1].ask('paced', 'strict', strict, 1), /RateLimitError/);
        });

        test('every key expires, and KEYS is never used', () => {
          const lasting = `local found = {}
          for _, key in ipairs(redis.call('SCAN', 0, 'MATCH', 'bedeck:*', 'COUNT', 9999)[2]) do
            found[#found + 1] = key
          end return found`;
          const perNode = server.nodes.map((node) => {
            const keys = node.cli('eval', lasting, 0).split('\n').filter(Boolean);
            for (const key of keys) assert.notEqual(node.cli('pttl', key), '-1', key);
            assert.doesNotMatch(node.cli('info', 'commandstats'), /cmdstat_keys/);
            return keys.length;
          });
          assert.ok(perNode.every(Boolean), 'keys are spread over all nodes');
        });
      },
    );
  }
}
