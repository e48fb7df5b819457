// Each row of the table: the method, how it is called, and each contender's decorators for it.
import assert from 'node:assert/strict';

const bedeck = () => import('../../dist/esm/index.js');
const main = async (name) => (await import(name)).default;
const utils = async () =>
  (await import('node:module')).createRequire(import.meta.url)('utils-decorators');

/** A decorator from a function wrapper, for packages that offer no decorator. */
const wrapping = (wrap) => [
  (_target, _member, descriptor) => void (descriptor.value = wrap(descriptor.value)),
];

const IDS = Array.from({ length: 100 }, (_, index) => `user-${index}`);
const query = (page) => ({ page, sort: 'name', active: true });
let fresh = 0;

async function awaitEachId(subject, count) {
  let sum = 0;
  for (let call = 0; call < count; call++) sum += await subject.m(IDS[call % 100]);
  return sum;
}

async function dedupe() {
  const { createCache } = await import('async-cache-dedupe');
  return () =>
    wrapping((method) => {
      const cache = createCache({ ttl: 0 }).define('run', method);
      return (id) => cache.run(id);
    });
}

const singleFlights = {
  bedeck: () => bedeck().then((b) => () => [b.SingleFlight]),
  'async-cache-dedupe': dedupe,
  'utils-decorators': () => utils().then((u) => () => [u.delegate()]),
};
const memoizeOfBedeck = () => bedeck().then((b) => () => [b.Memoize]);

/** `run` makes `count` calls and gives a sum of the results, each of which is 1. `runs` is how many reach the method. */
export const methodWorks = {
  'Memoize hit, one string': {
    target: 1.1,
    count: 2_000_000,
    method: (id) => id.length && 1,
    run(subject, count) {
      let sum = 0;
      for (let call = 0; call < count; call++) sum += subject.m(IDS[call % 100]);
      return sum;
    },
    runs: () => 0,
    contenders: {
      bedeck: memoizeOfBedeck,
      'lodash-decorators': () => main('lodash-decorators').then((l) => () => [l.Memoize()]),
      memoize: () => main('memoize').then((memoize) => () => wrapping(memoize)),
      'typescript-memoize': () => import('typescript-memoize').then((t) => () => [t.Memoize()]),
    },
  },
  'Memoize hit, two primitives': {
    target: 0.7,
    count: 1_000_000,
    method: (id, page) => id.length + page && 1,
    run(subject, count) {
      let sum = 0;
      for (let call = 0; call < count; call++) sum += subject.m(IDS[call % 10], call % 11);
      return sum;
    },
    runs: () => 0,
    contenders: {
      bedeck: memoizeOfBedeck,
      memoizee: () => main('memoizee').then((m) => () => wrapping((fn) => m(fn, { length: 2 }))),
      'typescript-memoize': () => import('typescript-memoize').then((t) => () => [t.Memoize(true)]),
    },
  },
  'Memoize hit, an equal object': {
    target: 0.5,
    count: 300_000,
    method: ({ active }) => +active,
    run(subject, count) {
      let sum = 0;
      for (let call = 0; call < count; call++) sum += subject.m(query(call % 100));
      return sum;
    },
    runs: () => 0,
    contenders: {
      bedeck: memoizeOfBedeck,
      'utils-decorators': () => utils().then((u) => () => [u.memoize()]),
      'fast-memoize': () =>
        main('fast-memoize').then(
          (m) => () => wrapping((fn) => m(fn, { strategy: m.strategies.monadic })),
        ),
    },
  },
  'Memoize miss, evicting': {
    target: 0.7,
    count: 150_000,
    method: ({ active }) => +active,
    run(subject, count) {
      let sum = 0;
      for (let call = 0; call < count; call++) sum += subject.m(query(fresh++));
      return sum;
    },
    runs: (count) => count,
    contenders: {
      bedeck: () => bedeck().then((b) => () => [b.Memoize({ max: 1000 })]),
      'lru-cache': async () => {
        const { LRUCache } = await import('lru-cache');
        return () =>
          wrapping((method) => {
            const cache = new LRUCache({ max: 1000 });
            return function (argument) {
              const key = JSON.stringify(argument);
              let value = cache.get(key);
              if (value === undefined) cache.set(key, (value = method.call(this, argument)));
              return value;
            };
          });
      },
    },
  },
  'PromiseCache hit, awaited': {
    target: 1.2,
    count: 500_000,
    method: async () => 1,
    run: awaitEachId,
    runs: () => 0,
    contenders: {
      bedeck: () => bedeck().then((b) => () => [b.PromiseCache({ ttl: 3_600_000 })]),
      'lru-cache': async () => {
        const { LRUCache } = await import('lru-cache');
        return () =>
          wrapping((method) => {
            const cache = new LRUCache({
              max: 10_000,
              ttl: 3_600_000,
              fetchMethod: (id) => method(id),
            });
            return (id) => cache.fetch(id);
          });
      },
      'p-memoize': () => main('p-memoize').then((memoize) => () => wrapping(memoize)),
    },
  },
  'SingleFlight, 100 calls over 10 keys': {
    target: 1,
    count: 500_000,
    method: async () => 1,
    async run(subject, count) {
      let sum = 0;
      for (let done = 0; done < count; done += 100) {
        const calls = [];
        for (let call = 0; call < 100; call++) calls.push(subject.m(IDS[call % 10]));
        for (const result of await Promise.all(calls)) sum += result;
      }
      return sum;
    },
    runs: (count) => count / 10,
    contenders: singleFlights,
  },
  'SingleFlight, nothing to share': {
    target: 0.9,
    count: 150_000,
    method: async () => 1,
    run: awaitEachId,
    runs: (count) => count,
    contenders: {
      ...singleFlights,
      'promise-inflight': () =>
        main('promise-inflight').then(
          (inflight) => () => wrapping((fn) => (id) => inflight(id, () => fn(id))),
        ),
    },
  },
  'Before + After + Around': {
    target: 0.6,
    count: 1_000_000,
    method: (a, b) => b - a,
    run(subject, count) {
      let sum = 0;
      for (let call = 0; call < count; call++) sum += subject.m(call, call + 1);
      return sum;
    },
    runs: (count) => count,
    contenders: Object.fromEntries(
      Object.entries({ bedeck, 'sweet-decorators': () => import('sweet-decorators') }).map(
        ([name, load]) => [
          name,
          () =>
            load().then(({ Before, After, Around }) => () => [
              Before((a) => void (fresh += a & 1)),
              After((result) => void (fresh -= result)),
              Around((proceed, a, b) => proceed(a, b)),
            ]),
        ],
      ),
    ),
  },
  'Mutex, 1,000 queued': {
    target: 0.7,
    count: 100_000,
    method: async () => 1,
    async run(subject, count) {
      let sum = 0;
      for (let done = 0; done < count; done += 1000) {
        const calls = [];
        for (let call = 0; call < 1000; call++) calls.push(subject.m(call));
        for (const result of await Promise.all(calls)) sum += result;
      }
      return sum;
    },
    runs: (count) => count,
    contenders: {
      bedeck: () => bedeck().then((b) => () => [b.Mutex]),
      'utils-decorators': () => utils().then((u) => () => [u.throttleAsync(1)]),
      'p-limit': () =>
        main('p-limit').then(
          (pLimit) => () =>
            wrapping((method) => {
              const limit = pLimit(1);
              return (id) => limit(method, id);
            }),
        ),
    },
  },
  'Retry + Timeout, success': {
    target: 0.4,
    count: 30_000,
    method: async () => 1,
    async run(subject, count) {
      let sum = 0;
      for (let call = 0; call < count; call++) sum += await subject.m(call);
      return sum;
    },
    runs: (count) => count,
    contenders: {
      bedeck: () => bedeck().then((b) => () => [b.Retry(3), b.Timeout(60_000)]),
      'utils-decorators': () => utils().then((u) => () => [u.retry(3), u.timeout(60_000)]),
      cockatiel: () =>
        import('cockatiel').then(
          (c) => () =>
            wrapping((method) => {
              const policy = c.wrap(
                c.retry(c.handleAll, { maxAttempts: 3 }),
                c.timeout(60_000, c.TimeoutStrategy.Aggressive),
              );
              return (id) => policy.execute(() => method(id));
            }),
        ),
    },
  },
};

/** Five classes, new each time: Api needs Service and Log; Service needs Repo, which needs Db. */
export function classGraph() {
  class Db {}
  class Log {}
  class Repo {
    constructor(db) {
      this.db = db;
    }
  }
  class Service {
    constructor(repo) {
      this.repo = repo;
    }
  }
  class Api {
    constructor(service, log) {
      this.service = service;
      this.log = log;
    }
  }
  const graph = new Map([
    [Db, []],
    [Log, []],
    [Repo, [Db]],
    [Service, [Repo]],
    [Api, [Service, Log]],
  ]);
  for (const [Class, types] of graph) Reflect.defineMetadata('design:paramtypes', types, Class);
  const check = (api) => assert.ok(api.service.repo.db instanceof Db && api.log instanceof Log);
  return { classes: [...graph.keys()], Api, check };
}

/** Each gives a function that registers classes, and returns the function that resolves one. */
const containers = {
  async bedeck() {
    const container = new (await bedeck()).DIContainer();
    return (classes, lifetime) => {
      for (const Class of classes) container.provideClass(Class, Class, { lifetime });
      return (token) => container.inject(token);
    };
  },
  async inversify() {
    const { Container, injectable } = await import('inversify');
    const container = new Container();
    return (classes, lifetime) => {
      for (const Class of classes) {
        injectable()(Class);
        const binding = container.bind(Class).toSelf();
        if (lifetime === 'singleton') binding.inSingletonScope();
        else binding.inTransientScope();
      }
      return (token) => container.get(token);
    };
  },
  async tsyringe() {
    const { container, injectable, singleton } = await import('tsyringe');
    return (classes, lifetime) => {
      for (const Class of classes) (lifetime === 'singleton' ? singleton : injectable)()(Class);
      return (token) => container.resolve(token);
    };
  },
};

export const containerWorks = {
  'inject, a singleton': {
    target: 0.7,
    count: 2_000_000,
    lifetime: 'singleton',
    contenders: {
      ...containers,
      async typedi() {
        const { Container, Service } = await import('typedi');
        return (classes) => {
          for (const Class of classes) Service()(Class);
          return (token) => Container.get(token);
        };
      },
    },
  },
  'inject, five transients': {
    target: 0.4,
    count: 100_000,
    lifetime: 'transient',
    contenders: containers,
  },
};
