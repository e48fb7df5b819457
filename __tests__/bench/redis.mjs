import assert from 'node:assert/strict';
import { startRedis } from '../integration/redis/servers.mjs';
import { alternate, launch, median } from './contest.mjs';

const NAMES = [
  'GET + JSON.parse',
  'bedeck',
  'bedeck, with a tag',
  'bentocache',
  'async-cache-dedupe',
];
const HOT = Array(2000).fill('user0');
const SPREAD = HOT.map((_, index) => `user${index}`);

const server = await startRedis();
const script = new URL('redis-contender.mjs', import.meta.url);
const replicas = {};
try {
  for (const name of NAMES) {
    replicas[name] = await Promise.all([1, 2, 3, 4].map(() => launch(script, [name, server.port])));
    for (let start = 0; start < SPREAD.length; start += 100) {
      await replicas[name][0].ask({ ids: SPREAD.slice(start, start + 100), concurrent: true });
    }
  }
  const hits = (ids) =>
    alternate(NAMES, 31, async (name) => {
      const { ms, runs } = await replicas[name][0].ask({ ids });
      assert.equal(runs, 0);
      return (ms * 1000) / ids.length;
    });
  const [hot, spread] = [await hits(HOT), await hits(SPREAD)];
  const runs = Object.fromEntries(NAMES.map((name) => [name, []]));
  const burst = await alternate(NAMES, 15, async (name, round) => {
    const answers = await Promise.all(
      replicas[name].map((each) =>
        each.ask({ ids: Array(250).fill(`cold${round}`), concurrent: true }),
      ),
    );
    runs[name].push(answers.reduce((sum, answer) => sum + answer.runs, 0));
    return Math.max(...answers.map(({ ms }) => ms));
  });
  const row = (name) => ({
    'hit, one key (µs)': +hot[name].toFixed(1),
    'over bare': +(hot[name] / hot[NAMES[0]]).toFixed(2),
    'hit, 2,000 keys (µs)': +spread[name].toFixed(1),
    'over bare ': +(spread[name] / spread[NAMES[0]]).toFixed(2),
    'burst (ms)': +burst[name].toFixed(1),
    'burst runs': median(runs[name]),
  });
  console.table(Object.fromEntries(NAMES.map((name) => [name, row(name)])));
} finally {
  await Promise.all(Object.values(replicas).flatMap((all) => all.map((each) => each.stop())));
  await server.stop();
}
