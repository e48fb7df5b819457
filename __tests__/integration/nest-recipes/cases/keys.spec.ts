import assert from 'node:assert/strict';
import { test } from 'node:test';
import { keyBy, Mutex, PromiseCache } from 'bedeck';
import { ObjectId } from 'bson';
import type { DataSource } from 'typeorm';
import { Account, Author } from '../recipes/entities.js';
import { warningsOf } from './app.js';
import { serveWithDatabase } from './database.js';

test('two equal ObjectIds share a lock, so an invoice is paid once', async (t) => {
  const { db } = await serveWithDatabase(t, {});
  const hex = new ObjectId().toHexString();
  await db.manager.insert(Account, { id: hex, balance: -100 });

  class Invoices {
    @Mutex({ key: (id) => id })
    async pay(id: ObjectId): Promise<boolean> {
      const where = { id: id.toHexString() };
      const isDue = (await db.manager.findOneByOrFail(Account, where)).balance < 0;
      if (isDue) await db.manager.increment(Account, where, 'balance', 100);
      return isDue;
    }
  }

  // With both connections open, the two reads would otherwise come before either write.
  await Promise.all([db.query('SELECT 1'), db.query('SELECT 1')]);
  const invoices = new Invoices();
  const paid = await Promise.all([
    invoices.pay(new ObjectId(hex)),
    invoices.pay(new ObjectId(hex)),
  ]);
  assert.deepEqual(paid, [true, false]);
  assert.equal((await db.manager.findOneByOrFail(Account, { id: hex })).balance, 0);
});

function definePaging() {
  return class Paging {
    page = 0;

    get skip(): number {
      return this.page;
    }
  };
}

/** Reads three pages with one DTO. */
async function readPages(db: DataSource, paging: { page: number; skip: number }) {
  class Authors {
    @PromiseCache
    list({ skip }: typeof paging): Promise<Author[]> {
      return db.manager.find(Author, { order: { id: 'ASC' }, skip, take: 1 });
    }
  }

  await db.manager.insert(
    Author,
    ['Ann', 'Bob', 'Cy'].map((name, id) => ({ id, name })),
  );
  const authors = new Authors();
  const names = [];
  for (; paging.page < 3; paging.page++) names.push((await authors.list(paging))[0].name);
  return names;
}

test('a DTO with a getter that is reused in a paging loop is warned of, once', async (t) => {
  const { db } = await serveWithDatabase(t, {});
  const warnings = warningsOf(t);
  await readPages(db, new (definePaging())());
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /Authors\.list.*Paging.*keyBy/);
});

test('with keyBy, as the warning says, the loop gets each page', async (t) => {
  const { db } = await serveWithDatabase(t, {});
  const warnings = warningsOf(t);
  const Paging = definePaging();
  keyBy(Paging, ({ page }) => page);
  assert.deepEqual(await readPages(db, new Paging()), ['Ann', 'Bob', 'Cy']);
  assert.deepEqual(warnings, []);
});
