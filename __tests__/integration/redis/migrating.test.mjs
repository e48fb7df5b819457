import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { promiseCache } from 'bedeck';
import { redisStore } from 'bedeck/redis';
import { connect } from './clients.mjs';
import { startRedis } from './servers.mjs';

let server, connections, stores;
before(async () => {
  server = await startRedis();
  const target = { library: 'redis', port: server.port };
  connections = [await connect(target), await connect(target)];
  stores = connections.map(({ client }) => redisStore(client, { timeout: 5000 }));
});
after(async () => {
  for (const store of stores) await store.close();
  for (const { end } of connections) end();
  await server.stop();
});

describe('node-async-decorators', () => {
  test('RedisCacheStorage with a spaceId', async () => {
    const answering = (answer, store, namespace) =>
      promiseCache(async (sku) => `${answer} ${sku}`, { store, namespace, ttl: 60_000 });

    assert.equal(await answering('first', stores[0], 'prices')('tea'), 'first tea');
    assert.equal(await answering('second', stores[1], 'prices')('tea'), 'first tea');
    assert.equal(await answering('third', stores[1], 'stock')('tea'), 'third tea');
    assert.throws(() => answering('fourth', stores[1]), /needs a namespace/);
  });
});
