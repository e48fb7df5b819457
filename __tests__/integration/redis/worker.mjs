// One replica of a service. Its runs count themselves in Redis, and wait there for the test's word.
import { setTimeout as sleep } from 'node:timers/promises';
import * as b from 'bedeck';
import { redisStore } from 'bedeck/redis';
import { connect } from './clients.mjs';
import { until } from './servers.mjs';

const { client, end } = await connect(JSON.parse(process.argv[2]));
// Generous, since five processes share two cores here. The timeout has tests of its own.
const store = redisStore(client, { timeout: 5000 });
const made = new Map();

/** The decorated function for a namespace, made at first use. */
function once(namespace, make) {
  if (!made.has(namespace)) made.set(namespace, make());
  return made.get(namespace);
}

const cached = (namespace, options) =>
  once(namespace, () =>
    b.promiseCache(
      async () => {
        const run = await client.incr(`${namespace}:runs`);
        let verdict;
        await until(async () => (verdict = await client.get(`${namespace}:verdict:${run}`)));
        if (verdict === 'fail') throw new Error('failed');
        return run;
      },
      { store, namespace, ttl: 60_000, tags: [namespace], ...options },
    ),
  );

async function crowd(namespace) {
  const inside = await client.incr(`${namespace}:inside`);
  await sleep(3);
  await client.decr(`${namespace}:inside`);
  return inside;
}

const times = (count, fn) => Promise.all(Array.from({ length: count }, () => fn()));

const commands = {
  async get(namespace, options, count = 1) {
    const results = await times(count, () =>
      cached(namespace, options)('key').catch((error) => error.message),
    );
    return [...new Set(results)].join();
  },
  stats: (namespace) => b.control(made.get(namespace)).stats(),
  invalidate: (namespace) => b.control(cached(namespace)).invalidate('key'),
  clear: (namespace) => b.control(cached(namespace)).clear(),
  tag: (namespace) => b.invalidates(async () => {}, [namespace])(),
  crowd: (namespace, limit, count) =>
    times(
      count,
      b.concurrency(() => crowd(namespace), limit, { store, namespace }),
    ),
  hold: (namespace, lease) =>
    b
      .mutex(
        () => {
          const signal = b.currentSignal();
          client.incr(`${namespace}:runs`);
          return until(() => signal.aborted);
        },
        { store, namespace, lease },
      )()
      .catch((error) => `${error.name}: ${error.message}`),
  paced: (namespace, options, count) =>
    times(
      count,
      b.rateLimit(() => Date.now(), { store, namespace, ...options }),
    ),
};

process.on('message', async ({ id, command, args }) => {
  try {
    process.send({ id, value: await commands[command](...args) });
  } catch (error) {
    process.send({ id, error: error.stack });
  }
});
process.on('disconnect', () => store.close().then(end));
process.send('ready');
