// The suite that every cache passes is written for Jest, so `npm run test:coverage` runs this file.
import { promiseCache } from 'bedeck';
import { redisStore, type RedisStore } from 'bedeck/redis';
import { Redis } from 'ioredis';
import { cacheBehaviour } from '../../cache/behaviour/suite';
import { flush } from '../../support';

const { HOST, startRedis } = jest.requireActual('./servers.mjs');

const realNow = Date.now;
let server, client: Redis, store: RedisStore;
let skipped = 0;
let namespaces = 0;

beforeAll(async () => {
  server = await startRedis();
  client = new Redis(server.port, HOST);
});
// A store repeats failed invalidations later, which the next test must not see.
beforeEach(async () => {
  jest.spyOn(Date, 'now').mockImplementation(() => realNow() + skipped);
  store = redisStore(client, { timeout: 5000 });
  // Opens the subscription, which `idle` would not wait for.
  await promiseCache(async () => {}, { store, namespace: 'first', ttl: 1 })();
});
afterEach(() => store.close());
afterAll(async () => {
  client.disconnect();
  await server.stop();
});

/** Redis's clock cannot be moved, so its keys are aged instead. */
async function pass(ms: number) {
  skipped += ms;
  for (const key of await client.keys('*'))
    await client.pexpire(key, (await client.pttl(key)) - ms);
}

async function idle() {
  do {
    await client.ping();
    await flush();
  } while (client.commandQueue.length);
}

function setFailing(failing: boolean) {
  const sign = failing ? '-' : '+';
  return client.acl('SETUSER', 'default', `${sign}eval`, `${sign}mget`);
}

describe.each([
  ['on Redis', undefined],
  ['on Redis, with a local tier', {}],
])('a cache %s', (_, local) => {
  cacheBehaviour({
    options() {
      void client.flushall();
      return { store, namespace: `n${namespaces++}`, local };
    },
    pass,
    idle,
    setFailing,
    bounded: false,
    scenarios: 30,
  });
});
