import { launch } from './contest.mjs';

/** Flat means less than a megabyte: a tenth of a byte for each key, or one byte for each instance. */
const CASES = {
  entry: ['bytes for an entry with one primitive key and a ttl', 200],
  instance: ['extra bytes for an instance that was never called', 0.5],
  cache: ['kB of growth over 10 million keys through a bounded, tagged cache', 1000],
  mutex: ['kB of growth over 10 million keys through a keyed mutex', 1000],
  dropped: ['kB of growth over 1 million dropped instances with tagged caches', 1000],
  entries: ['times the time per call, at 1,000,000 entries over 100,000', 3],
  waiters: ['times the time per call, at 1,000,000 waiters over 100,000', 3],
};

/** A row for each case that matches. Each is measured once, whatever the number of runs. */
export async function measureMemory({ filter, builds }) {
  const script = new URL('memory-case.mjs', import.meta.url);
  const rows = [];
  for (const [name, [title, target]] of Object.entries(CASES)) {
    if (!filter.test(`memory ${name}`)) continue;
    const values = {};
    for (const { label, url } of builds) {
      const child = await launch(script, [name, url], ['--expose-gc']);
      values[label] = +(await child.ask(name)).toFixed(1);
      await child.stop();
    }
    rows.push({ title, values, target: `at most ${target}`, isMet: values.bedeck <= target });
  }
  return rows;
}
