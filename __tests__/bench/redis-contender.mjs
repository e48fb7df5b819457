import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { serve } from './contest.mjs';

const [name, port] = process.argv.slice(2);
const client = new Redis(Number(port), '127.0.0.1');
const user = (id) => ({
  id,
  name: 'Ada Lovelace',
  email: 'ada@example.com',
  roles: ['admin', 'author'],
});

let runs = 0;
async function load(id) {
  runs++;
  await sleep(50);
  return user(id);
}

async function withBedeck(options) {
  const { promiseCache } = await import('../../dist/esm/index.js');
  const { redisStore } = await import('../../dist/esm/redis/index.js');
  // On a busy machine, the default timeout would turn a hit into a run.
  const store = redisStore(client, { timeout: 5000 });
  return promiseCache(load, { store, ttl: 600_000, ...options });
}

/** Each gives a function from an id to its user, cached in Redis with no tier in memory. */
const contenders = {
  'GET + JSON.parse': () => async (id) => {
    const text = await client.get(`bare:${id}`);
    if (text) return JSON.parse(text);
    const value = await load(id);
    await client.set(`bare:${id}`, JSON.stringify(value), 'EX', 600);
    return value;
  },
  bedeck: () => withBedeck({ namespace: 'users' }),
  'bedeck, with a tag': () => withBedeck({ namespace: 'tagged', tags: (id) => [`user:${id}`] }),
  async bentocache() {
    const { BentoCache, bentostore } = await import('bentocache');
    const { redisDriver } = await import('bentocache/drivers/redis');
    const redis = bentostore().useL2Layer(redisDriver({ connection: client }));
    const cache = new BentoCache({ default: 'redis', stores: { redis } });
    return (id) => cache.getOrSet({ key: id, ttl: 600_000, factory: () => load(id) });
  },
  async 'async-cache-dedupe'() {
    const { createCache } = await import('async-cache-dedupe');
    const cache = createCache({ ttl: 600, storage: { type: 'redis', options: { client } } });
    cache.define('user', load);
    return (id) => cache.user(id);
  },
};

const get = await contenders[name]();
serve(async ({ ids, concurrent }) => {
  runs = 0;
  const start = performance.now();
  const results = concurrent ? await Promise.all(ids.map((id) => get(id))) : [];
  if (!concurrent) for (const id of ids) results.push(await get(id));
  const ms = performance.now() - start;
  assert.deepEqual(results, ids.map(user));
  return { ms, runs };
});
