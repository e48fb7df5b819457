import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, beforeEach, test } from 'node:test';
import * as b from 'bedeck';
import { redisStore } from 'bedeck/redis';
import { Decimal } from 'decimal.js';
import { connect } from './clients.mjs';
import { startRedis } from './servers.mjs';

/** What formats 1 and 2 wrote. Every later release must read them, so they are never regenerated. */
const fixture = JSON.parse(readFileSync(new URL('format-1.json', import.meta.url), 'utf8'));
const fixture2 = JSON.parse(readFileSync(new URL('format-2.json', import.meta.url), 'utf8'));

class Query {
  page = 2;
}
class User {
  constructor(name) {
    this.name = name;
  }
  greet() {}
}
class UserId extends User {}
b.keyBy(UserId, (id) => id.name);

const everyKind = () => [
  [undefined, null, true, 1.5, NaN, -Infinity, 10n, 'é\ud800'],
  [new Date(5), /a/gi, new URL('https://example.com/'), new URLSearchParams('a=1')],
  [
    new Map([[{ a: 1 }, new Set([1])]]),
    Buffer.from('bytes'),
    new Float32Array([1]),
    new ArrayBuffer(1),
  ],
  [
    { $: ['Date', 1] },
    JSON.parse('{"__proto__":1}'),
    Object.assign(Object.create(null), { a: undefined }),
  ],
];
const samples = [
  { args: ['ann@example.com'], value: { plain: [1, 'two'] } },
  { args: everyKind(), value: [...everyKind(), -0] },
  { args: [new Query(), new UserId('ann'), Symbol.for('s')], value: undefined },
];

const entities = () => [new User('ann'), new Decimal('1.5')];
const withClasses = { store: () => classStore, version: 'v 2' };

function inPartition(work) {
  const undo = b.configure({ partition: () => 'tenant' });
  return work().finally(undo);
}

let server, own, store, classStore;
before(async () => {
  server = await startRedis();
  own = await connect({ library: 'ioredis', port: server.port });
  store = redisStore(own.client, { timeout: 5000 });
  classStore = redisStore(own.client, { timeout: 5000, classes: { User, Decimal } });
});
beforeEach(() => own.client.flushall());
after(async () => {
  await Promise.all([store.close(), classStore.close()]);
  own.end();
  await server.stop();
});

const cached = (body, options) =>
  b.promiseCache(body, { store, namespace: 'users', ttl: 60_000, tags: ['user:ann'], ...options });
const unreached = () => assert.fail('it should have been a hit');

test('entries of format 1 are read whole, and invalidated by tag', async () => {
  await own.client.mset(fixture.entries);
  for (const index of fixture.indexes) {
    for (const key of Object.keys(fixture.entries)) await own.client.zadd(index, 4e12, key);
  }
  for (const { args, value } of samples) assert.deepEqual(await cached(unreached)(...args), value);
  await b.invalidateTags('user:ann');
  assert.deepEqual(await own.client.keys('bedeck:cache:*'), []);
});

test('entries of format 2 are read whole', async () => {
  await own.client.mset(fixture2);
  for (const { args, value } of samples) assert.deepEqual(await cached(unreached)(...args), value);
  await inPartition(async () => {
    assert.deepEqual(await cached(unreached, withClasses)('ann'), entities());
  });
});

test('entries are written in format 2, under the keys of format 1', async () => {
  for (const { args, value } of samples) await cached(() => value)(...args);
  await inPartition(() => cached(entities, withClasses)('ann'));
  // Without the time, and the stamps, which are random.
  const constant = (text) => text.replace(/^2:\d{13}:/, '2:').replace(/\b[\da-f]{16}\b/g, '');
  const keys = await own.client.keys('*');
  assert.deepEqual(keys.sort(), Object.keys(fixture2).sort());
  for (const key of keys)
    assert.equal(constant(await own.client.get(key)), constant(fixture2[key]));
  for (const key of Object.keys(fixture.entries)) assert.ok(keys.includes(key));
  assert.doesNotMatch(keys.join(), /ann|tenant/);
});

test('a DTO counts by its fields, and an identity is refused', async () => {
  await cached(() => 1)({ page: 2 });
  assert.equal(await cached(unreached)(new Query()), 1);
  await assert.rejects(
    cached(unreached)(1, [new User()]),
    /argument 1 holds an instance of User.*key.*keyBy/,
  );
  await assert.rejects(
    b.mutex(unreached, { store, namespace: 'n', key: () => unreached })(),
    /result of key holds a function/,
  );
});

test('a value that would not come back equal is returned, reported and not stored', async () => {
  const cycle = [];
  cycle.push(cycle);
  for (const value of [
    { user: new User() },
    new Query(),
    cycle,
    () => {},
    new Array(1),
    { [Symbol()]: 1 },
    new WeakMap(),
    Array.from({ length: 201 }).reduce((inner) => [inner], 0),
  ]) {
    const errors = [];
    assert.equal(await cached(() => value, { onError: (error) => errors.push(error) })(), value);
    assert.match(errors.join(), /^StoreError: .*serializer$/);
    assert.deepEqual(await own.client.keys('bedeck:cache:*'), []);
  }
});

test('a serializer stores entities, which a store without it does not read', async () => {
  const serializer = {
    stringify: JSON.stringify,
    parse: (text) => new User(JSON.parse(text).name),
  };
  const entities = redisStore(own.client, { serializer, timeout: 5000 });
  await cached(() => new User('ann'), { store: entities })();
  assert.deepEqual(await cached(unreached, { store: entities })(), new User('ann'));
  assert.equal(await cached(() => 'miss')(), 'miss');
  await entities.close();
});

test('misuse is refused at definition', () => {
  assert.throws(() => redisStore({}), /node-redis or ioredis/);
  assert.throws(() => redisStore(own.client, { prefix: '{}' }), /prefix must be/);
  assert.throws(() => cached(unreached, { ttl: undefined }), /needs a finite ttl/);
  assert.throws(() => cached(unreached, { namespace: undefined }), /needs a namespace/);
  assert.throws(() => cached(unreached, { store: new Map() }), /must be a redisStore/);
  assert.throws(() => cached(unreached, { max: 1 }), /local: \{ max \}/);
  assert.throws(() => b.mutex(unreached, { store }), /needs a namespace/);
  assert.throws(() => cached(unreached, { namespace: 'n'.repeat(201) }), /at most 200/);
  assert.throws(() => b.memoize(unreached, { store }), /Map-like/);
});

test('an endless ttl or a serializer that gives no text is reported, and nothing is stored', async () => {
  const broken = redisStore(own.client, {
    serializer: { stringify() {}, parse() {} },
    timeout: 5000,
  });
  for (const [options, message] of [
    [{ ttl: () => Infinity }, /ttl must be finite/],
    [{ store: broken }, /gave no string/],
  ]) {
    const errors = [];
    assert.equal(
      await cached(() => 1, { ...options, onError: (error) => errors.push(error) })(),
      1,
    );
    assert.match(errors.join(), message);
    assert.deepEqual(await own.client.keys('bedeck:cache:*}'), []);
  }
  await broken.close();
});

test('an entry that names an unknown kind of value is a miss', async () => {
  await cached(() => new Float32Array(1))();
  const [key] = await own.client.keys('bedeck:cache:*');
  await own.client.set(key, (await own.client.get(key)).replace('Float32Array', 'Array'));
  const errors = [];
  assert.equal(await cached(() => 'miss', { onError: (error) => errors.push(error) })(), 'miss');
  assert.match(errors[0].cause.message, /unknown kind of value/);
});
