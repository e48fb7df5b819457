import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, afterEach, before, describe, test } from 'node:test';
import * as b from 'bedeck';
import { redisStore } from 'bedeck/redis';
import { connectWith, IOREDIS, NODE_REDIS, Stores } from './libraries.mjs';
import { startCluster, startRedis, until } from './servers.mjs';
import { startSentinel } from './topologies.mjs';

const stores = new Stores();
const targets = {};
before(async () => {
  targets.server = await startRedis();
  targets.cluster = { ...(await startCluster()), kind: 'cluster' };
  targets.sentinel = { ...(await startSentinel()), kind: 'sentinel' };
});
afterEach(() => stores.close());
after(() => Promise.all(Object.values(targets).map((target) => target.stop())));

let namespaces = 0;

/** Uses every feature through two stores, and expects no error. */
async function exercise(one, other) {
  const errors = [];
  const shared = { namespace: `n${namespaces++}`, onError: (error) => errors.push(error) };
  let value = 'first';
  const cached = (store, options) =>
    b.promiseCache(async () => value, { ...shared, store, ttl: 60_000, tags: ['t'], ...options });
  const [writer, reader] = [cached(one), cached(other, { local: {} })];
  const ids = [1, 2, 3, 4, 5, 6];
  const readAll = async (get) => [...new Set(await Promise.all(ids.map((id) => get(id))))].join();
  const invalidations = [
    () => Promise.all(ids.map((id) => b.control(writer).invalidate(id))),
    b.control(writer).clear,
    () => b.invalidateTags('t'),
  ];
  for (const invalidate of invalidations) {
    const stored = await readAll(writer);
    value += '+';
    await until(async () => (await readAll(reader)) && b.control(reader).stats().size === 6);
    assert.equal(await readAll(reader), stored);
    await invalidate();
    await until(() => !b.control(reader).stats().size);
    assert.equal(await readAll(reader), value);
  }

  const rival = b.mutex(() => {}, { ...shared, store: other, maxQueue: 0 });
  await b.mutex(() => assert.rejects(rival, b.QueueFullError), { ...shared, store: one })();
  const limited = (store) =>
    b.rateLimit(() => {}, { ...shared, store, limit: 1, per: 60_000, onLimit: 'reject' })();
  await limited(one);
  await assert.rejects(limited(other), b.RateLimitError);
  assert.deepEqual(errors, []);
}

describe('what works', { timeout: 120_000 }, () => {
  const pipelining = { enableAutoPipelining: true };
  const setUps = [
    ...[...IOREDIS, ...NODE_REDIS].flatMap((each) => [
      [each, 'server'],
      [each, 'cluster'],
    ]),
    ...[...IOREDIS, 'redis5', 'redis'].map((each) => [each, 'sentinel']),
    ...['redis5', 'redis'].map((each) => [each, 'sentinel', { masterPoolSize: 3 }]),
    ...IOREDIS.flatMap((each) => [
      [each, 'server', pipelining],
      [each, 'cluster', pipelining],
    ]),
    ['ioredis', 'server', { stringNumbers: true }],
    // 36 is the type of a string in a reply.
    ['redis', 'server', { commandOptions: { typeMapping: { 36: Buffer } } }],
  ];
  for (const [library, kind, client] of setUps) {
    test(`${library}, ${kind} ${JSON.stringify(client) ?? ''}`, async () => {
      const open = () => stores.open(library, targets[kind], { client });
      await exercise(await open(), await open());
    });
  }

  for (const library of ['redis5', 'redis']) {
    test(`${library}, sentinel: a steady stream of calls holds no other call up`, async () => {
      const store = await stores.open(library, targets.sentinel, { timeout: 1000 });
      const errors = [];
      const get = b.promiseCache(async (id) => id, {
        store,
        namespace: `n${namespaces++}`,
        ttl: 60_000,
        onError: (error) => errors.push(error),
      });
      const ids = Array.from({ length: 20 }, (_, id) => id);
      await Promise.all(ids.map((id) => get(id)));

      let rounds = 0;
      const burst = Promise.all(ids.map((id) => get(id))).then(() => rounds);
      await Promise.all(
        [0, 1].map(async (id) => {
          while (rounds++ < 100) await get(id);
        }),
      );
      assert.deepEqual([(await burst) < 10, errors], [true, []]);
    });
  }

  test('a user with the ACL of the manual', async () => {
    const manual = readFileSync(new URL('../../../docs/redis.md', import.meta.url), 'utf8');
    const rules = /^ACL SETUSER app ([^`]+)/m.exec(manual)[1].trim().split(/\s+/);
    targets.server.cli('acl', 'setuser', 'app', ...rules);
    const client = { username: 'app', password: 'password' };
    const open = (library) => stores.open(library, targets.server, { client });
    await exercise(await open('redis'), await open('ioredis'));
  });

  for (const kind of ['server', 'cluster', 'sentinel']) {
    test(`keyPrefix keeps stores apart, alike in both clients: ${kind}`, async () => {
      const open = (library, keyPrefix) =>
        stores.open(library, targets[kind], { client: { keyPrefix } });
      const answer = (store, value) =>
        b.promiseCache(async () => value, { store, namespace: 'prefixed', ttl: 60_000 })();
      const [staging, prod] = [await open('redis', 'staging:'), await open('redis', 'prod:')];
      const same = await open('ioredis', 'prod:');
      assert.deepEqual(
        [await answer(staging, 1), await answer(prod, 2), await answer(same, 3)],
        [1, 2, 2],
      );
      const locked = (store, body) =>
        b.mutex(body, { store, namespace: 'prefixed', maxQueue: 0 })();
      assert.equal(await locked(staging, () => locked(prod, () => 'both')), 'both');
      await exercise(prod, same);
    });
  }
});

test('what cannot work is refused, with the way out', async () => {
  const { createClient, createClientPool } = await import('redis');
  const { Redis } = await import('ioredis');
  const legacy = await connectWith('redis4', targets.server, { legacyMode: true });
  try {
    assert.throws(() => redisStore(legacy.client), /legacyMode.*duplicate/);
  } finally {
    await legacy.end();
  }
  assert.throws(() => redisStore(createClientPool()), /pool.*createClient/);
  assert.throws(() => redisStore(createClient().legacy()), /node-redis or ioredis/);
  assert.throws(() => redisStore(new Redis({ lazyConnect: true, role: 'slave' })), /master/);
});
