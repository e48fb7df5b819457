// One measurement of memory or growth, in a process of its own, which needs --expose-gc.
import { setImmediate as tick } from 'node:timers/promises';
import { median, serve } from './contest.mjs';

const b = await import(process.argv[3]);

async function heap() {
  // Weak references and finalizers take a turn of the event loop each.
  for (let round = 0; round < 4; round++) await tick().then(() => globalThis.gc());
  return process.memoryUsage().heapUsed;
}

function classWith(method, ...decorators) {
  class Subject {}
  Subject.prototype.m = method;
  b.applyTo(Subject.prototype, 'm', ...decorators);
  return Subject;
}

/** Bytes that stay in use for each of `count` things that `make` creates and holds on to. */
async function bytesEach(count, make) {
  const before = await heap();
  const held = make(count);
  const after = await heap();
  return held && (after - before) / count;
}

/** Kilobytes by which the heap grows over `count` steps, after a tenth as many to fill what is bounded. */
async function growth(count, step) {
  const run = async (from, to) => {
    for (let index = from; index < to; index++) {
      const result = step(index);
      if (index % 1000 === 0) await tick(await result);
    }
  };
  await run(0, count / 10);
  const before = await heap();
  await run(count / 10, count * 1.1);
  return ((await heap()) - before) / 1000;
}

/** The time per call with 1,000,000 of something, over that with 100,000. */
async function scaling(work) {
  const time = async (count) => {
    await heap();
    const start = performance.now();
    await work(count);
    return (performance.now() - start) / count;
  };
  const [small, large] = [[], []];
  for (let round = 0; round < 3; round++) {
    small.push(await time(100_000));
    large.push(await time(1_000_000));
  }
  return median(large) / median(small);
}

const one = () => 1;
const instances = (Class) => (count) => Array.from({ length: count }, () => new Class());

const cases = {
  async entry() {
    const fill = (count) => {
      const subject = new (classWith(one, b.Memoize({ max: Infinity, ttl: 3_600_000 })))();
      for (let key = 0; key < count; key++) subject.m(key);
      return subject;
    };
    // Just past a power of two, a Map is at its emptiest.
    return bytesEach(2 ** 18 + 1, fill);
  },
  async instance() {
    const Decorated = classWith(one, b.Memoize, b.Mutex, b.Debounce(1));
    const plain = await bytesEach(1e6, instances(classWith(one)));
    return (await bytesEach(1e6, instances(Decorated))) - plain;
  },
  cache() {
    const subject = new (classWith(one, b.Memoize({ tags: (key) => [`tag ${key}`] })))();
    return growth(1e7, (key) => subject.m(key, 'two'));
  },
  mutex() {
    const subject = new (classWith(one, b.Mutex({ key: (key) => key })))();
    return growth(1e7, (key) => subject.m(key));
  },
  dropped() {
    const Subject = classWith(one, b.Memoize({ tags: (key) => ['all', `tag ${key}`] }));
    return growth(1e6, (key) => new Subject().m(key));
  },
  entries: () =>
    scaling((count) => {
      const fn = b.memoize(one, { max: count });
      // It fills the cache, hits each entry, and then replaces each.
      for (let call = 0; call < 3 * count; call++) fn(call < 2 * count ? call % count : call);
    }),
  waiters: () =>
    scaling((count) => {
      const fn = b.mutex(one);
      for (let call = 1; call < count; call++) fn();
      return fn();
    }),
};

serve((name) => cases[name]());
