import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { PromiseCache } from 'bedeck';
import { QueryFailedError } from 'typeorm';
import { Author } from '../recipes/entities.js';
import { until, warningsOf } from './app.js';
import { openStore, reconfigure, serveWithDatabase } from './database.js';

/** Gives a cached read of the author Ann, an instance of an entity. */
async function cachedAuthor(t: TestContext, Cache: any) {
  const { db, reads } = await serveWithDatabase(t, {});
  await db.manager.insert(Author, { id: 1, name: 'Ann' });

  class Authors {
    @Cache
    find(id: number): Promise<Author> {
      return db.manager.findOneByOrFail(Author, { id });
    }
  }

  const authors = new Authors();
  return { db, reads, nameOf: async (id: number) => (await authors.find(id)).name };
}

async function failRefresh(t: TestContext, isHeard: () => unknown): Promise<void> {
  const { db, nameOf } = await cachedAuthor(t, PromiseCache({ ttl: 1, stale: 600_000 }));
  await nameOf(1);
  const expiry = Date.now() + 2;
  await db.query('DROP TABLE author');
  await until(() => Date.now() > expiry);
  assert.equal(await nameOf(1), 'Ann');
  await until(isHeard);
}

test('a refresh that fails warns', async (t) => {
  const warnings = warningsOf(t);
  await failRefresh(t, () => warnings.length);
  assert.match(warnings[0], /Authors\.find: a refresh failed \(QueryFailedError\).*onError/);
});

test("the program's onError gets the error in its place", async (t) => {
  const warnings = warningsOf(t);
  const heard: [unknown, unknown][] = [];
  reconfigure(t, { onError: (error, { member }) => heard.push([error, member]) });
  await failRefresh(t, () => heard.length);
  assert.ok(heard[0][0] instanceof QueryFailedError);
  assert.deepEqual([heard[0][1], warnings], ['find', []]);
});

test('an entity that Redis cannot store is returned, and warned of once', async (t) => {
  const warnings = warningsOf(t);
  const options = { store: await openStore(t), namespace: 'authors', ttl: 60_000 };
  const { nameOf } = await cachedAuthor(t, PromiseCache(options));
  assert.deepEqual([await nameOf(1), await nameOf(1)], ['Ann', 'Ann']);
  await until(() => warnings.length);
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /Authors\.find: a result cannot be stored.*classes/);
});

test("among the store's classes, as the warning says, it is cached", async (t) => {
  const warnings = warningsOf(t);
  const store = await openStore(t, { classes: { Author } });
  const options = { store, namespace: 'authors', ttl: 60_000 };
  const { nameOf, reads } = await cachedAuthor(t, PromiseCache(options));
  assert.deepEqual([await nameOf(1), await nameOf(1)], ['Ann', 'Ann']);
  assert.deepEqual([reads('author'), warnings], [1, []]);
});
