// What `redisStore` and `memoryStore` must both do. The rest is in __tests__/cache/behaviour.
import assert from 'node:assert/strict';
import { after, afterEach, before, beforeEach, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { AsyncLocalStorage } from 'node:async_hooks';
import * as b from 'bedeck';
import { memoryStore } from 'bedeck/redis';
import { Decimal128, Long, ObjectId } from 'bson';
import { Decimal } from 'decimal.js';
import { Stores } from './libraries.mjs';
import { startRedis, until } from './servers.mjs';

class Category {
  constructor(name) {
    this.name = name;
  }
}
class Product {
  createdAt = new Date(5);
  categories = new Map([['main', [new Category('tea')]]]);
  $ = undefined;
  get label() {
    return this.categories.get('main')[0].name;
  }
  toJSON() {
    return 'not its state';
  }
}
class Offer extends Product {}
class Secret {
  #text = 'hidden';
  reveal() {
    return this.#text;
  }
}
class Sku {
  #text;
  constructor(text) {
    this.#text = text;
  }
  toJSON() {
    return this.#text;
  }
}
class Day extends Sku {
  constructor(year, day) {
    super(`${year}-${day}`);
  }
  static from(text) {
    return new Day(...text.split('-'));
  }
}
class Basket extends Map {}
const classes = {
  Product,
  Category,
  Secret,
  Sku,
  Day,
  Basket,
  ObjectId,
  Decimal,
  Decimal128,
  Long,
};

/** A function whose runs end when the test says so. */
function manual() {
  const runs = [];
  const body = () => new Promise((resolve, reject) => runs.push({ resolve, reject }));
  return { runs, body, started: (count) => until(() => runs.length >= count) };
}

const redisStores = new Stores();
let server;
before(async () => (server = await startRedis()));
after(() => server.stop());

const factories = {
  redisStore: (options) => redisStores.open('redis', server, options),
  memoryStore,
};
for (const [name, createStore] of Object.entries(factories)) {
  describe(name, { timeout: 60_000 }, () => {
    let store, errors, undo;
    beforeEach(async () => {
      [store, errors, undo] = [await createStore({ classes }), [], () => {}];
    });
    afterEach(async () => {
      undo();
      await Promise.all([store.close(), redisStores.close()]);
      server.cli('flushall');
    });

    const shared = () => ({ store, namespace: 'n', onError: (error) => errors.push(error) });
    const cached = (body, options) =>
      b.promiseCache(body, { ...shared(), ttl: 60_000, ...options });
    const giving = (value, options) => cached(async () => value, options);

    test('listed classes come back with their prototypes, nested too', async () => {
      const value = {
        products: [new Product()],
        id: new ObjectId(),
        amounts: [new Decimal('1.10e-30'), new Decimal(-0), new Decimal128('2.50'), new Long(7)],
        sku: new Sku('A-1'),
        day: new Day(2026, 40),
      };
      await giving(value)();
      const hit = await giving('miss')();
      assert.notEqual(hit, value);
      assert.deepEqual(hit, value);
      assert.deepEqual([hit.products[0].label, hit.sku.toJSON(), errors], ['tea', 'A-1', []]);
      assert.equal(hit.day.toJSON(), '2026-40');
      assert.ok(hit.id.equals(value.id) && hit.amounts[0].plus(1).greaterThan(0));
    });

    test('an instance that would not come back whole is reported, and not stored', async () => {
      const hidden = Object.defineProperty(new Category(), 'rank', { value: 1 });
      for (const [value, message] of [
        [new Offer(), /instance of Offer.*list it in the store's classes/],
        [new Secret(), /Secret, which has private or hidden fields/],
        [new Basket([[1, 2]]), /Basket, which has private or hidden fields/],
        [hidden, /Category, which has private or hidden fields/],
      ]) {
        assert.equal(await giving(value)(message.source), value);
        assert.match(errors.pop().message, message);
        assert.equal(await giving('miss')(message.source), 'miss');
      }
    });

    test('options are checked', async () => {
      const create = async (options) => createStore(options);
      await assert.rejects(create({ classes: [Product] }), /classes must be an object of classes/);
      await assert.rejects(create({ classes: { Product: undefined } }), /classes\.Product must be/);
      await assert.rejects(create({ classes, serializer: JSON }), /either it or classes/);
      await assert.rejects(giving(1)(new Secret()), /cannot cross processes/);
    });

    test('an entry of another version is a miss, and an invalidation reaches both', async () => {
      assert.equal(await giving('none')(), 'none');
      assert.equal(await giving('two', { version: 2 })(), 'two');
      assert.equal(await giving('miss', { version: 2 })(), 'two');
      assert.equal(await giving('odd', { version: 'a:b,é' })(), 'odd');
      assert.equal(await giving('miss', { version: 'a:b,é' })(), 'odd');
      for (const verb of ['invalidate', 'clear']) {
        await b.control(giving('unused', { version: 2 }))[verb]();
        assert.equal(await giving(verb, { version: 'a:b,é' })(), verb);
      }
      assert.deepEqual(errors, []);
    });

    test('a waiter runs for itself after three leases, says so, and stores its result', async () => {
      const { body, started, runs } = manual();
      const hanging = cached(body, { lease: 150 });
      const first = hanging();
      await started(1);
      const begun = Date.now();
      assert.equal(await giving('own', { lease: 150 })(), 'own');
      assert.ok(Date.now() - begun >= 445);
      assert.match(errors.join(), /^StoreError: .*maxWait/);
      assert.deepEqual([await giving('miss')(), await hanging()], ['own', 'own']);
      runs[0].resolve('late');
      assert.equal(await first, 'late');
    });

    test('of several waiters one runs, and the next only if that one hangs too', async () => {
      const { body, started, runs } = manual();
      const answers = [cached(body)()];
      await started(1);
      const begun = Date.now();
      answers.push(cached(body, { maxWait: 200 })(), cached(body, { maxWait: 200 })());
      await started(3);
      assert.ok(Date.now() - begun >= 395);
      for (const run of runs) run.resolve('late');
      await Promise.all(answers);
      assert.equal(errors.length, 2);
    });

    test('a method may call another of its namespace with the same key', async () => {
      const inner = giving('inner', { maxWait: 30 });
      const outer = cached(async () => `${await inner()} outer`);
      assert.deepEqual([await outer(), await outer()], ['inner outer', 'inner outer']);
      assert.match(errors.join(), /maxWait/);
    });

    test('a waiter that gave up waiting does not store what was invalidated', async () => {
      const { body, started, runs } = manual();
      const answers = [cached(body)()];
      await started(1);
      answers.push(cached(body, { maxWait: 0 })());
      await started(2);
      await b.control(giving('unused')).invalidate();
      for (const run of runs) run.resolve('old');
      await Promise.all(answers);
      assert.equal(await giving('new')(), 'new');
    });

    test('set and refresh are not overwritten by a run in flight elsewhere', async () => {
      for (const replace of [
        (key) => b.control(giving('unused')).set([key], 'new'),
        (key) => b.control(giving('new')).refresh(key),
      ]) {
        const { body, started, runs } = manual();
        const slow = cached(body, { local: {} });
        const overtaken = slow(String(replace));
        await started(1);
        await replace(String(replace));
        assert.equal(await slow(String(replace)), 'new');
        runs[0].resolve('old');
        assert.deepEqual([await overtaken, await slow(String(replace))], ['old', 'new']);
      }
    });

    test('a result that cannot be stored still takes the old one away', async () => {
      await giving('old')();
      assert.ok((await b.control(giving(new Offer())).refresh()) instanceof Offer);
      assert.equal(await giving('second')(), 'second');
      await assert.rejects(b.control(giving('unused')).set([], new Offer()), b.StoreError);
      assert.equal(await giving('third')(), 'third');
    });

    test('a call that finds nothing joins a refresh, which peek() shows', async () => {
      const { body, started, runs } = manual();
      const get = cached(body);
      const handle = b.control(get);
      const refreshed = handle.refresh();
      await started(1);
      const answers = [refreshed, handle.peek(), get()];
      await until(() => handle.stats().joins);
      runs[0].resolve('new');
      assert.deepEqual([await Promise.all(answers), runs.length], [['new', 'new', 'new'], 1]);
    });

    test('clearCaches() forgets the local tier and pending calls, and leaves the store', async () => {
      const get = giving('stored', { local: {} });
      await until(async () => (await get()) && b.control(get).stats().size);
      const pending = get('other');
      b.clearCaches();
      assert.equal(b.control(get).stats().size, 0);
      const later = get('other');
      assert.notEqual(later, pending);
      await Promise.all([pending, later]);
      assert.equal(await giving('miss')(), 'stored');
    });

    test('a partition that is compared by identity is refused', async () => {
      undo = b.configure({ partition: () => Symbol('tenant') });
      await assert.rejects(giving(1)(), /the partition holds a symbol.*return an id/);
    });

    test('set and invalidate take effect in the order of the calls', async () => {
      const get = giving('run');
      const { set, invalidate, clear } = b.control(get);
      for (const [steps, expected] of [
        [() => [set([], 1), set([], 2)], 2],
        [() => [set([], 1), invalidate()], 'run'],
        [() => [invalidate(), set([], 3)], 3],
        [() => [set([], 1), clear()], 'run'],
        [() => [clear(), set([], 4)], 4],
      ]) {
        const done = Promise.all(steps());
        assert.equal(await get(), expected, String(steps));
        await done;
        assert.equal(await get(), expected, String(steps));
      }
    });

    test('invalidate reaches one partition from inside, and all from outside', async () => {
      const tenant = new AsyncLocalStorage();
      undo = b.configure({ partition: () => tenant.getStore() });
      let runs = 0;
      const get = cached(async () => ++runs, { local: {} });
      const inEach = async (key) => [
        await tenant.run('a', get, key),
        await tenant.run('b', get, key),
        await get(key),
      ];
      assert.deepEqual([await inEach(1), await inEach(2)].flat(), [1, 2, 3, 4, 5, 6]);
      await tenant.run('a', () => b.control(get).invalidate(1));
      assert.deepEqual(await inEach(1), [7, 2, 3]);
      await b.control(giving('unused', { partition: false })).invalidate(1);
      assert.deepEqual([await inEach(1), await inEach(2)].flat(), [8, 9, 10, 4, 5, 6]);
    });

    const limited = (body, options) => b.rateLimit(body, { ...shared(), ...options });
    const rejecting = (options) => limited(() => 'ran', { onLimit: 'reject', ...options });

    test('two rate limits in one namespace both hold', async () => {
      const limits = [
        { limit: 3, per: 20 },
        { limit: 10, per: 60_000 },
      ];
      for (const [outer, inner] of [limits, limits.toReversed()]) {
        const options = { namespace: `n${outer.limit}`, queueTimeout: 2000 };
        let starts = 0;
        const body = limited(() => starts++, { ...options, ...inner });
        const call = limited(body, { ...options, ...outer });
        for (let count = 0; count < 16; count++) await call().catch(() => {});
        assert.equal(starts, 10);
      }
    });

    test('a turn that is given up is given back, even from the middle of the queue', async () => {
      const options = { limit: 1, per: 60_000 };
      const minutesAhead = () =>
        rejecting(options)().catch(({ retryAfter }) => Math.round(retryAfter / 60_000));
      await rejecting(options)();
      const waiters = Array.from({ length: 30 }, () => limited(() => {}, options));
      for (const waiter of waiters) waiter();
      assert.equal(await minutesAhead(), 31);
      b.control(waiters[4]).cancel();
      await until(async () => (await minutesAhead()) === 5);
      for (const waiter of waiters) b.control(waiter).cancel();
      await until(async () => (await minutesAhead()) === 1);
    });

    test('a waiter moves up to a turn that was given back', async () => {
      const waiters = Array.from({ length: 100 }, () => limited(() => {}, { limit: 1, per: 100 }));
      const begun = Date.now();
      const answers = waiters.map((waiter) => waiter());
      await answers[0];
      for (const waiter of waiters.slice(1, -1)) b.control(waiter).cancel();
      await answers.at(-1);
      assert.ok(Date.now() - begun < 9000);
    });

    test('a lock admits its limit, first come first served', async () => {
      const { body, runs, started } = manual();
      const order = [];
      const enter = (id) => b.concurrency(() => (order.push(id), body()), 2, shared())();
      const answers = [0, 1, 2, 3].map(enter);
      await started(2);
      await sleep(20);
      assert.deepEqual(order, [0, 1]);
      for (let ended = 0; ended < 4; ended++) {
        await started(ended + 1);
        runs[ended].resolve();
      }
      await Promise.all(answers);
      assert.deepEqual(order, [0, 1, 2, 3]);
    });

    test('once closed, caches run and locks and limits refuse', async () => {
      await giving('stored', { local: {} })();
      const { body, started, runs } = manual();
      const held = b.mutex(body, shared())();
      await started(1);
      const waiting = assert.rejects(b.mutex(body, shared())(), /has been closed/);
      await store.close();
      await waiting;
      runs[0].resolve();
      await held;
      assert.equal(await giving('run')(), 'run');
      await assert.rejects(b.mutex(() => {}, shared())(), /has been closed/);
      await assert.rejects(rejecting({ limit: 1, per: 1 })(), /has been closed/);
    });
  });
}
