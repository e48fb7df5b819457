// The rows that time a decorated method.
import * as keys from './keys.mjs';
import { cockatiel, dedupe, lruFetch, lruWithJson, using, wrapping } from './peers.mjs';

const { basket, findOptions, id, query, searchDto, shipmentDto, url, uuid } = keys;
const HOUR = 3_600_000;
const MINUTE = 60_000;

const primitives = (count) => ({
  'an id': (subject, n) => subject.m(id(n % count)),
  'a UUID': (subject, n) => subject.m(uuid(n % count)),
  'a URL': (subject, n) => subject.m(url(n % count)),
  'a number': (subject, n) => subject.m(n % count),
});
const unkeyedArguments = {
  'a number': (subject, n) => subject.m(n),
  'two numbers': (subject, n) => subject.m(n, n + 1),
  'an id and an object': (subject, n) => subject.m(id(n % 100), { page: n }),
};

const memoize = (b) => [b.Memoize];
const lodashDecorators = using('lodash-decorators', (l) => [l.default.Memoize()]);
const typescriptMemoize = using('typescript-memoize', (t) => [t.Memoize()]);
const boost = using('@boost/decorators', (b) => [b.Memoize()]);
const jsonMemoizers = {
  'utils-decorators': using('utils-decorators', (u) => [u.memoize()]),
  '@boost/decorators': boost,
  'lru-cache with JSON': lruWithJson(10_000),
};
const singleFlights = {
  'async-cache-dedupe': dedupe({ ttl: 0 }),
  'utils-decorators': using('utils-decorators', (u) => [u.delegate()]),
};
const retryOf = (c) => c.retry(c.handleAll, { maxAttempts: 3 });
const timeoutOf = (c) => c.timeout(MINUTE, c.TimeoutStrategy.Aggressive);

const seen = { calls: 0, results: 0 };
const threeHooks = ({ Before, After, Around }) => [
  Before(() => void seen.calls++),
  After((result) => void (seen.results += result)),
  Around((proceed, a, b) => proceed(a, b)),
];

/**
 * `target` is the most that bedeck may take of the fastest peer's time. `loop` names an export of
 * loops.mjs, and `shapes` are the calls that it makes, each timed on a class of its own. One call
 * in `callsPerRun` must reach the method, which gives 1, or a promise of it if `isAsync`.
 */
export const methodWorks = {
  'Memoize hit, one string': {
    target: 1.2,
    loop: 'inTurn',
    shapes: {
      'an id': (subject, n) => subject.m(id(n % 100)),
      'a UUID': (subject, n) => subject.m(uuid(n % 100)),
      'a URL': (subject, n) => subject.m(url(n % 100)),
    },
    callsPerRun: Infinity,
    bedeck: memoize,
    peers: {
      'lodash-decorators': lodashDecorators,
      memoize: wrapping('memoize', (m, method) => m.default(method)),
      'typescript-memoize': typescriptMemoize,
    },
  },
  'Memoize hit, two primitives': {
    target: 0.7,
    loop: 'inTurn',
    shapes: {
      'an id and a page': (subject, n) => subject.m(id(n % 10), n % 11),
      'two strings': (subject, n) => subject.m(uuid(n % 10), id(n % 11)),
      'a number and a flag': (subject, n) => subject.m(n % 25, n % 2 === 0),
    },
    callsPerRun: Infinity,
    bedeck: memoize,
    peers: {
      memoizee: wrapping('memoizee', (m, method) => m.default(method, { length: 2 })),
      'typescript-memoize': using('typescript-memoize', (t) => [t.Memoize(true)]),
    },
  },
  'Memoize hit, a nested object': {
    target: 0.6,
    loop: 'inTurn',
    shapes: {
      'a query': (subject, n) => subject.m(query(n % 100)),
      'find options': (subject, n) => subject.m(findOptions(n % 100)),
      'a basket': (subject, n) => subject.m(basket(n % 100)),
    },
    callsPerRun: Infinity,
    bedeck: memoize,
    peers: {
      ...jsonMemoizers,
      'fast-memoize': wrapping('fast-memoize', ({ default: m }, method) =>
        m(method, { strategy: m.strategies.monadic }),
      ),
    },
  },
  'Memoize hit, an id and a nested DTO': {
    target: 0.7,
    loop: 'inTurn',
    shapes: {
      'a search': (subject, n) => subject.m(id(n % 10), searchDto(n % 11)),
      'a shipment': (subject, n) => subject.m(uuid(n % 10), shipmentDto(n % 11)),
      'a plain basket': (subject, n) => subject.m(n % 10, basket(n % 11)),
    },
    callsPerRun: Infinity,
    bedeck: memoize,
    peers: jsonMemoizers,
  },
  'Memoize miss, a nested object, evicting': {
    target: 0.9,
    loop: 'inTurn',
    shapes: {
      'a query': (subject, n) => subject.m(query(n)),
      'find options': (subject, n) => subject.m(findOptions(n)),
      'a basket': (subject, n) => subject.m(basket(n)),
    },
    callsPerRun: 1,
    bedeck: (b) => [b.Memoize({ max: 1000 })],
    peers: { 'lru-cache with JSON': lruWithJson(1000) },
  },
  'Memoize, a new instance every four calls': {
    target: 0.8,
    loop: 'fourToAnInstance',
    shapes: {
      'no argument': (subject) => subject.m(),
      'an id': (subject, n) => subject.m(id((n >> 2) % 100)),
      'two numbers in turn': (subject, n) => subject.m(n % 2),
    },
    callsPerRun: { 'no argument': 4, 'an id': 4, 'two numbers in turn': 2 },
    bedeck: memoize,
    peers: {
      'typescript-memoize': typescriptMemoize,
      'lodash-decorators': lodashDecorators,
      '@boost/decorators': boost,
    },
  },
  'PromiseCache hit': {
    target: 1.2,
    isAsync: true,
    loop: 'awaited',
    shapes: primitives(100),
    callsPerRun: Infinity,
    bedeck: (b) => [b.PromiseCache({ ttl: HOUR })],
    peers: {
      'lru-cache fetch': lruFetch({ max: 10_000, ttl: HOUR }),
      'p-memoize': wrapping('p-memoize', (m, method) => m.default(method)),
    },
  },
  'PromiseCache miss, evicting': {
    target: 0.3,
    isAsync: true,
    loop: 'awaited',
    shapes: {
      'an id': (subject, n) => subject.m(`user-${n}`),
      'a path': (subject, n) => subject.m(`/v2/products/${n}/reviews?sort=newest`),
      'a number': (subject, n) => subject.m(n),
    },
    callsPerRun: 1,
    bedeck: (b) => [b.PromiseCache({ ttl: HOUR, max: 1000 })],
    peers: {
      'async-cache-dedupe': dedupe({
        ttl: HOUR / 1000,
        storage: { type: 'memory', options: { size: 1000 } },
      }),
      'lru-cache fetch': lruFetch({ max: 1000, ttl: HOUR }),
    },
  },
  'SingleFlight, 100 calls over 10 keys': {
    target: 1,
    isAsync: true,
    loop: 'hundredAtOnce',
    shapes: primitives(10),
    callsPerRun: 10,
    bedeck: (b) => [b.SingleFlight],
    peers: singleFlights,
  },
  'SingleFlight, nothing to share': {
    target: 0.8,
    isAsync: true,
    loop: 'awaited',
    shapes: primitives(100),
    callsPerRun: 1,
    bedeck: (b) => [b.SingleFlight],
    peers: {
      ...singleFlights,
      'promise-inflight': wrapping(
        'promise-inflight',
        (inflight, method) => (key) => inflight.default(key, () => method(key)),
      ),
    },
  },
  'Before + After + Around': {
    target: 0.6,
    loop: 'inTurn',
    shapes: unkeyedArguments,
    callsPerRun: 1,
    bedeck: threeHooks,
    peers: { 'sweet-decorators': using('sweet-decorators', threeHooks) },
  },
  'Mutex, 1,000 queued': {
    target: 0.9,
    isAsync: true,
    loop: 'thousandAtOnce',
    shapes: unkeyedArguments,
    callsPerRun: 1,
    bedeck: (b) => [b.Mutex],
    peers: {
      'utils-decorators': using('utils-decorators', (u) => [u.throttleAsync(1)]),
      'p-limit': wrapping('p-limit', (pLimit, method) => {
        const limit = pLimit.default(1);
        return (a, b) => limit(method, a, b);
      }),
    },
  },
  'Retry + Timeout': {
    target: 0.5,
    isAsync: true,
    loop: 'awaited',
    shapes: unkeyedArguments,
    callsPerRun: 1,
    bedeck: (b) => [b.Retry(3), b.Timeout(MINUTE)],
    peers: {
      'utils-decorators': using('utils-decorators', (u) => [u.retry(3), u.timeout(MINUTE)]),
      cockatiel: cockatiel((c) => [retryOf(c), timeoutOf(c)]),
    },
  },
  'Fallback, retry, breaker, limit and timeout': {
    target: 0.2,
    isAsync: true,
    loop: 'awaited',
    shapes: unkeyedArguments,
    callsPerRun: 1,
    bedeck: (b) => [
      b.Fallback(() => 0),
      b.Retry(3),
      b.CircuitBreaker({ failures: 5, resetAfter: 10_000 }),
      b.Concurrency(10),
      b.Timeout(MINUTE),
    ],
    peers: {
      cockatiel: cockatiel((c) => [
        c.fallback(c.handleAll, () => 0),
        retryOf(c),
        c.circuitBreaker(c.handleAll, {
          breaker: new c.ConsecutiveBreaker(5),
          halfOpenAfter: 10_000,
        }),
        c.bulkhead(10, Infinity),
        timeoutOf(c),
      ]),
    },
  },
};
