import assert from 'node:assert/strict';
import { after, afterEach, before, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import * as b from 'bedeck';
import { Redis } from 'ioredis';
import { Stores } from './libraries.mjs';
import { startCluster, startRedis, until } from './servers.mjs';
import {
  addReplicas,
  beginMovingSlot,
  removeNode,
  startSentinel,
  startSlowLink,
} from './topologies.mjs';

const LIBRARIES = ['redis', 'ioredis'];
const stores = new Stores();
const ignore = () => {};
let value;

const cached = (store, options) =>
  b.promiseCache(async () => value, {
    store,
    namespace: 'n',
    ttl: 60_000,
    onError: ignore,
    ...options,
  });
const fill = (tiered) => until(async () => (await tiered()) && b.control(tiered).stats().size);

describe('a cluster', { timeout: 120_000 }, () => {
  let cluster;
  before(async () => (cluster = { ...(await startCluster()), kind: 'cluster' }));
  afterEach(async () => {
    await stores.close();
    for (const node of cluster.nodes) node.cli('flushall');
  });
  after(() => cluster.stop());

  const keyLike = (pattern) => cluster.nodes.map((node) => node.cli('keys', pattern)).find(Boolean);

  for (const library of LIBRARIES) {
    test(`${library}: while a slot moves, an invalidation works and a lock waits`, async () => {
      const store = await stores.open(library, cluster, { timeout: 250 });
      const get = cached(store);
      value = 'old';
      await until(async () => (await get()) && keyLike('bedeck:cache:*}'));
      // The lock has the same hash, and so the same slot.
      const completeMove = beginMovingSlot(cluster, keyLike('bedeck:cache:*}'));
      value = 'new';
      await b.control(get).invalidate();
      assert.equal(await get(), 'new');

      for (const node of cluster.nodes) node.cli('config', 'resetstat');
      const locked = b.mutex(() => 'ran', { store, namespace: 'n' })();
      const refusals = (node) => /TRYAGAIN:count=(\d+)/.exec(node.cli('info', 'errorstats'))?.[1];
      await until(() => cluster.nodes.some((node) => refusals(node) > 5));
      completeMove();
      assert.equal(await locked, 'ran');
    });
  }

  for (const library of LIBRARIES) {
    test(`${library}: an entry that has moved to another node is still a hit, until its tag goes`, async () => {
      const get = cached(await stores.open(library, cluster), { tags: ['t'] });
      value = 'old';
      await get('moving');
      beginMovingSlot(cluster, keyLike('bedeck:cache:*}'))();
      value = 'new';
      assert.deepEqual([await get('moving'), await get('moving')], ['old', 'old']);
      await b.invalidateTags('t');
      assert.equal(await get('moving'), 'new');
    });
  }

  test('a run is not joined while word of its invalidation is still between nodes', async (t) => {
    const ends = [];
    const body = async () => (ends.length ? 'new' : new Promise((end) => ends.push(end)));
    const store = await stores.open('ioredis', cluster);
    const get = b.promiseCache(body, { store, namespace: 'n', ttl: 60_000, lease: 60_000 });
    const first = get();
    await until(() => ends.length);
    const { emit } = Redis.prototype;
    t.mock.method(Redis.prototype, 'emit', function (event, ...args) {
      return event === 'message' || emit.call(this, event, ...args);
    });

    await b.control(cached(await stores.open('redis', cluster))).invalidate();
    const later = await Promise.race([get(), sleep(2000, 'joined', { ref: false })]);
    ends[0]('old');
    assert.deepEqual([await first, later], ['old', 'new']);
  });

  for (const library of LIBRARIES) {
    test(`${library}: the callers of a run that still counts all share it`, async () => {
      const ends = [];
      const store = await stores.open(library, cluster);
      const body = () => new Promise((end) => ends.push(end));
      const get = b.promiseCache(body, { store, namespace: 'n', ttl: 60_000, tags: ['t'] });
      const first = get();
      await until(() => ends.length);
      const later = [get(), get()];
      await until(() => b.control(get).stats().joins === 2);
      ends[0]('one');
      assert.deepEqual(await Promise.all([first, ...later]), ['one', 'one', 'one']);
    });
  }

  test('with scaleReads, nothing is read from a replica', async () => {
    const replicas = await addReplicas(cluster);
    try {
      const store = await stores.open('ioredis', cluster, { client: { scaleReads: 'slave' } });
      const get = cached(store, { local: {} });
      value = 'old';
      await fill(get);
      for (const node of cluster.nodes) node.cli('wait', 1, 1000);
      // The replicas fall behind for good.
      for (const replica of replicas) replica.cli('config', 'set', 'masterauth', 'wrong');
      for (const node of cluster.nodes) node.cli('client', 'kill', 'type', 'replica');
      value = 'new';
      await b.control(get).invalidate();
      assert.deepEqual([await get(), await get()], ['new', 'new']);
    } finally {
      await stores.close();
      await Promise.all(replicas.map((replica) => replica.stop()));
    }
  });
});

for (const library of LIBRARIES) {
  test(`${library}: a local tier notices that its node has left the cluster`, async () => {
    const cluster = { ...(await startCluster()), kind: 'cluster' };
    try {
      const tiered = cached(await stores.open(library, cluster, { timeout: 250 }), { local: {} });
      value = 'old';
      await fill(tiered);
      const leaving = cluster.nodes.find((node) => node.cli('pubsub', 'channels'));
      await removeNode(cluster, leaving);
      const { port } = cluster.nodes.find((node) => node !== leaving);
      value = 'new';
      await b.control(cached(await stores.open(library, { ...cluster, port }))).clear();
      await until(async () => (await tiered()) === 'new');
    } finally {
      await stores.close();
      await cluster.stop();
    }
  });

  test(`${library}: an invalidation that a failover undoes is repeated`, async () => {
    const sentinel = { ...(await startSentinel()), kind: 'sentinel' };
    const { master, replica } = sentinel;
    try {
      const get = cached(await stores.open(library, sentinel, { timeout: 250 }));
      const entry = () => replica.cli('keys', 'bedeck:cache:*}');
      value = 'old';
      await until(async () => (await get()) && entry());
      replica.cli('config', 'set', 'masterauth', 'wrong');
      master.cli('client', 'kill', 'type', 'replica');
      value = 'new';
      await b.control(get).invalidate();
      await master.kill();
      await until(async () => {
        assert.equal(await get(), 'new');
        try {
          return replica.cli('get', entry()).endsWith('"new"');
        } catch {
          // Sentinel ends the connections of the replica that it promotes.
          return false;
        }
      }, 30_000);
    } finally {
      await stores.close();
      await sentinel.stop();
    }
  });

  test(`${library}: locks and limits outwait a large value on a slow link`, async () => {
    const server = await startRedis();
    const link = await startSlowLink(server, 2000);
    try {
      const store = await stores.open(library, link, { timeout: 250 });
      const shared = { store, namespace: 'n' };
      const locked = b.mutex(() => 'ran', shared);
      const limited = b.rateLimit(() => 'ran', { ...shared, limit: 100, per: 1000 });
      value = 'x'.repeat(2_000_000);
      for (const direction of ['to Redis', 'back']) {
        // This gives up on Redis after the timeout, with the value still on its way.
        assert.equal(await cached(store)(), value);
        assert.deepEqual(await Promise.all([locked(), limited()]), ['ran', 'ran'], direction);
      }
      const sent = /total_net_input_bytes:(\d+)/.exec(server.cli('info', 'stats'))[1];
      assert.equal(Math.round(sent / value.length), 1);
    } finally {
      await stores.close();
      link.stop();
      await server.stop();
    }
  });
}
