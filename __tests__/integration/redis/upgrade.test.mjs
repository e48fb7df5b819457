import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, afterEach, before, beforeEach, test } from 'node:test';
import * as b from 'bedeck';
import { Stores } from './libraries.mjs';
import { startRedis, until } from './servers.mjs';

/** What a process of format 1 left in Redis while it held a lock. It is never regenerated. */
const fixture = JSON.parse(readFileSync(new URL('format-1-keys.json', import.meta.url), 'utf8'));

const stores = new Stores();
let server, store, client;
before(async () => (server = await startRedis()));
after(() => server.stop());
beforeEach(async () => {
  store = await stores.open('ioredis', server);
  client = stores.clientOf(store);
  await client.mset(fixture.strings);
  for (const [key, members] of Object.entries(fixture.sortedSets)) {
    // Scores are times, or places in a queue.
    await client.zadd(key, ...members.flatMap((member) => [Date.now() + 600_000, member]));
  }
});
afterEach(async () => {
  await stores.close();
  server.cli('flushall');
});

const find = (options) =>
  b.promiseCache(async () => 'miss', {
    store,
    namespace: 'users',
    ttl: 60_000,
    tags: (id) => [`user:${id}`],
    ...options,
  });
const both = async (get) => [await get('ann'), await get('bob')];
const loseIndexes = async () => client.del(await client.keys('bedeck:tag:*'));

const verbs = {
  invalidate: [(get) => b.control(get).invalidate('ann'), ['miss', 'Bob']],
  invalidateTags: [() => b.invalidateTags('user:ann'), ['miss', 'Bob']],
  clear: [(get) => b.control(get).clear(), ['miss', 'miss']],
  set: [(get) => b.control(get).set(['ann'], 'set'), ['set', 'Bob']],
};
for (const [verb, [invalidate, expected]] of Object.entries(verbs)) {
  test(`entries of format 1 are hits until ${verb} reaches them`, async () => {
    const get = find({ local: {} });
    assert.deepEqual(await both(get), ['Ann', 'Bob']);
    await invalidate(get);
    assert.deepEqual([await both(get), await both(find())], [expected, expected]);
  });

  test(`${verb} reaches them though Redis has evicted their indexes`, async () => {
    await loseIndexes();
    assert.equal(await find()('ann'), 'Ann');
    await invalidate(find());
    assert.equal(await find()('ann'), expected[0]);
  });
}

test('a process of format 1 is told what a tag covered, and cannot write it again', async () => {
  const listener = stores.clientOf(await stores.open('ioredis', server));
  const messages = [];
  await listener.on('message', (_channel, text) => messages.push(text)).subscribe('bedeck:events');
  const key = Object.keys(fixture.strings).find((each) => fixture.strings[each].includes('Ann'));
  await client.set(`${key}:lease`, 'token', 'PX', 60_000);
  await b.invalidateTags('user:ann');
  assert.equal(await client.exists(key, `${key}:lease`), 0);
  await until(() => messages.includes(`- ${key}`));
  listener.disconnect();
});

test('they are not trusted while their invalidation has failed, nor once too many have', async () => {
  const get = find({ tags: undefined, onError() {} });
  const stopListening = b.onEvent(() => {});
  server.cli('acl', 'setuser', 'default', '-eval');
  const tags = Array.from({ length: 5000 }, (_, id) => `other:${id}`);
  await Promise.allSettled([...tags, 'user:ann'].map((tag) => b.invalidateTags(tag)));
  await assert.rejects(b.invalidateTags('user:bob'));
  server.cli('acl', 'setuser', 'default', '+eval');
  assert.equal(await get('ann'), 'miss');
  await store.close();
  store = await stores.open('ioredis', server);
  assert.equal(await find({ tags: undefined })('bob'), 'miss');
  stopListening();
});

test('they have no version', async () => {
  assert.equal(await find({ version: 1 })('ann'), 'miss');
});

test('a lock that a process of format 1 holds excludes this one, and the reverse', async () => {
  const [queue, leases] = Object.keys(fixture.sortedSets).filter((key) => key.includes(':lock:'));
  const locked = (body) => b.mutex(body, { store, namespace: 'import', maxQueue: 0 })();
  await assert.rejects(locked(assert.fail), b.QueueFullError);
  await client.del(queue, leases);
  const members = () => Promise.all([queue, leases].map((key) => client.zrange(key, 0, -1)));
  const [inQueue, leased] = await locked(members);
  assert.deepEqual([inQueue.length, inQueue], [1, leased]);
});
