import assert from 'node:assert/strict';
import {
  applyTo,
  control,
  Invalidates,
  Lazy,
  Memoize,
  MemoizeAsync,
  Once,
  PromiseCache,
  PromiseOnce,
  SingleFlight,
} from 'bedeck';
import { test } from './support.js';

export class Counter {
  static runs = 0;
  runs = 0;

  @Memoize next(_key: unknown) {
    return ++this.runs;
  }
  @Memoize() get memoized() {
    return ++this.runs;
  }
  @Lazy get lazy() {
    return ++this.runs;
  }
  @Once first(_key: unknown) {
    return ++this.runs;
  }
  @Memoize static next(_key: unknown) {
    return ++this.runs;
  }
  @Lazy static get lazy() {
    return ++this.runs;
  }
}

test('@Memoize keys by content, for each instance', () => {
  const counter = new Counter();
  assert.deepEqual([counter.next({ a: 1 }), counter.next({ a: 1 }), counter.next('a')], [1, 1, 2]);
  assert.equal(new Counter().next('a'), 1);
  control(counter, 'next').invalidate('a');
  assert.equal(counter.next('a'), 3);
  assert.deepEqual(Reflect.ownKeys(counter), ['runs']);
});

test('getters and @Once keep their results', () => {
  const counter = new Counter();
  const read = (key: number) => [counter.memoized, counter.lazy, counter.first(key)];
  assert.deepEqual(read(1), [1, 2, 3]);
  assert.deepEqual(read(2), [1, 2, 3]);
});

test('a static member keeps its results for the class that it is called on', () => {
  class Child extends Counter {
    static runs = 10;
  }
  const read = (Class: typeof Counter) => [Class.next(1), Class.lazy];
  assert.deepEqual(read(Counter), [1, 2]);
  assert.deepEqual(read(Child), [11, 12]);
  assert.deepEqual(read(Counter), [1, 2]);
});

test('applyTo decorates a member with a symbol name, for which Babel has no syntax', () => {
  const secret = Symbol('secret');
  class Vault {
    [secret]() {
      return {};
    }
  }
  const vault = applyTo(new Vault(), secret, Once);
  assert.equal(vault[secret](), vault[secret]());
});

test('an override and the method that it calls through super keep separate results', () => {
  class Child extends Counter {
    @Memoize next(key: unknown) {
      return super.next(key) * 10;
    }
  }
  const child = new Child();
  assert.deepEqual([child.next(1), child.next(1), child.runs], [10, 10, 1]);
  assert.equal(Counter.prototype.next.call(child, 1), 1);
});

test('@PromiseOnce and @SingleFlight share a run only while it is pending', async () => {
  class Api {
    runs = 0;
    @PromiseOnce async connect(_id: number) {
      return ++this.runs;
    }
    @SingleFlight async load(_id: number) {
      return ++this.runs;
    }
  }
  const api = new Api();
  const calls = [api.connect(1), api.connect(2), api.load(1), api.load(1), api.load(2)];
  assert.deepEqual(await Promise.all(calls), [1, 1, 2, 2, 3]);
  assert.deepEqual([await api.connect(1), await api.load(1)], [4, 5]);
});

test('@PromiseCache and @MemoizeAsync keep results until @Invalidates, and no failure', async () => {
  class Users {
    runs = 0;
    @PromiseCache({ tags: (id) => [id] }) async find(_id: string) {
      return ++this.runs;
    }
    @MemoizeAsync async broken() {
      throw new Error(`run ${++this.runs}`);
    }
    @Invalidates((id) => [id]) async remove(_id: string) {}
  }
  const users = new Users();
  assert.deepEqual([await users.find('a'), await users.find('b')], [1, 2]);
  await users.remove('a');
  assert.deepEqual([await users.find('a'), await users.find('b')], [3, 2]);
  await assert.rejects(Promise.all([users.broken(), users.broken()]), /run 4/);
  await assert.rejects(users.broken(), /run 5/);
});
