import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { Propagation, Transactional } from '@nestjs-cls/transactional';
import { control, Invalidates, Mutex, PromiseCache, Retry } from 'bedeck';
import { AccountsService } from '../recipes/accounts.service.js';
import { Account } from '../recipes/entities.js';
import { gate } from './app.js';
import { openStore, reconfigure, serveWithDatabase } from './database.js';

/** Opens the account `a` with 100. */
async function openBank(t: TestContext) {
  const server = await serveWithDatabase(t, { providers: [AccountsService] });
  const { app, db, txHost } = server;
  await db.manager.insert(Account, { id: 'a', balance: 100 });
  return {
    ...server,
    accounts: app.get(AccountsService),
    stored: async () => (await db.manager.findOneByOrFail(Account, { id: 'a' })).balance,

    /** Does `work` in a transaction that stays open, and gives the function that commits it. */
    async leaveOpen(work: () => Promise<unknown>) {
      const [done, finish] = [gate(), gate()];
      const committed = txHost.withTransaction(async () => {
        await work();
        done.open();
        await finish.opened;
      });
      await Promise.race([done.opened, committed]);
      return () => (finish.open(), committed);
    },

    /** Holds back the next commit until the returned function is called. */
    holdNextCommit() {
      const [reached, released] = [gate(), gate()];
      let commits = 0;
      db.subscribers.push({
        beforeTransactionCommit: () => (commits++ ? undefined : (reached.open(), released.opened)),
      });
      return { reached: reached.opened, release: released.open };
    },
  };
}

type Bank = Awaited<ReturnType<typeof openBank>>;

async function readAndRollBack({ txHost, accounts }: Bank): Promise<void> {
  const rolledBack = txHost.withTransaction(async () => {
    await txHost.tx.update(Account, { id: 'a' }, { balance: 999 });
    assert.equal(await accounts.balance('a'), 999);
    throw new Error('roll back');
  });
  await assert.rejects(rolledBack, { message: 'roll back' });
}

test('a read in a transaction that rolls back is not cached', async (t) => {
  const bank = await openBank(t);
  await readAndRollBack(bank);
  assert.equal(await bank.accounts.balance('a'), 100);
});

test('without a bypass, it is', async (t) => {
  const bank = await openBank(t);
  reconfigure(t, { bypass: () => false });
  await readAndRollBack(bank);
  assert.deepEqual([await bank.accounts.balance('a'), await bank.stored()], [999, 100]);
});

test('a transaction reads its own writes, and leaves the cache to others', async (t) => {
  const bank = await openBank(t);
  await bank.accounts.balance('a');
  await readAndRollBack(bank);
  assert.equal(await bank.accounts.balance('a'), 100);
  assert.equal(bank.reads('account'), 2);
});

/** Gives the balance after a commit, when somebody has read it between the write and the commit. */
async function readAroundCommit({ leaveOpen, accounts }: Bank, write: () => Promise<unknown>) {
  const commit = await leaveOpen(write);
  assert.equal(await accounts.balance('a'), 100);
  await commit();
  return accounts.balance('a');
}

test('an invalidation in an open transaction holds after the commit', async (t) => {
  const bank = await openBank(t);
  assert.equal(await readAroundCommit(bank, () => bank.accounts.deposit('a', 100)), 200);
});

test('without afterCommit, it does not', async (t) => {
  const bank = await openBank(t);
  reconfigure(t, { afterCommit() {} });
  assert.equal(await readAroundCommit(bank, () => bank.accounts.deposit('a', 100)), 100);
  assert.equal(await bank.stored(), 200);
});

test('an invalidation in a savepoint is repeated after the outer commit', async (t) => {
  const bank = await openBank(t);
  const nested = () =>
    bank.txHost.withTransaction(Propagation.Nested, () => bank.accounts.deposit('a', 100));
  assert.equal(await readAroundCommit(bank, nested), 200);
});

test("so is one by control's invalidate", async (t) => {
  const bank = await openBank(t);
  async function write() {
    await bank.txHost.tx.update(Account, { id: 'a' }, { balance: 200 });
    await control(bank.accounts, 'balance').invalidate('a');
  }
  assert.equal(await readAroundCommit(bank, write), 200);
});

test('on Redis, the invalidation has been repeated when the transaction resolves', async (t) => {
  const bank = await openBank(t);
  const store = await openStore(t);

  class Shared {
    @PromiseCache({ store, namespace: 'balance', ttl: 60_000, tags: ['balances'] })
    balance(): Promise<number> {
      return bank.stored();
    }

    @Invalidates(['balances'])
    async write(): Promise<void> {
      await bank.txHost.tx.update(Account, { id: 'a' }, { balance: 200 });
    }
  }

  const shared = new Shared();
  const commit = await bank.leaveOpen(() => shared.write());
  assert.deepEqual([await shared.balance(), await shared.balance()], [100, 100]);
  assert.equal(bank.reads('account'), 1);
  await commit();
  assert.equal(await shared.balance(), 200);
});

/** The balance after adding 10 once, with a failure after the first attempt's write. */
async function incrementWithRetry(t: TestContext, Above: any, Below: any): Promise<number> {
  const { txHost, stored } = await openBank(t);
  let attempts = 0;

  class Subject {
    @Above
    @Below
    async increment(): Promise<void> {
      await txHost.tx.increment(Account, { id: 'a' }, 'balance', 10);
      if (++attempts === 1) throw new Error('The mail server is down');
    }
  }

  await new Subject().increment();
  return stored();
}

test('@Transactional below @Retry applies an increment once', async (t) => {
  assert.equal(await incrementWithRetry(t, Retry({ delay: 0 }), Transactional()), 110);
});

test('@Transactional above @Retry applies it twice', async (t) => {
  assert.equal(await incrementWithRetry(t, Transactional(), Retry({ delay: 0 })), 120);
});

test('@Transactional below @Mutex commits before the next call reads', async (t) => {
  const { accounts, holdNextCommit, stored } = await openBank(t);
  const { reached, release } = holdNextCommit();
  const deposits = [accounts.deposit('a', 10), accounts.deposit('a', 10)];
  await reached;
  assert.equal(control(accounts, 'deposit').stats().queued, 1);
  release();
  await Promise.all(deposits);
  assert.deepEqual([await accounts.balance('a'), await stored()], [120, 120]);
});

test('@Transactional above @Mutex frees the lock before the commit, and loses a write', async (t) => {
  const { accounts, txHost, holdNextCommit, stored } = await openBank(t);

  class Subject {
    @Transactional()
    @Mutex
    async deposit(amount: number, onRead = () => {}): Promise<void> {
      const balance = (await accounts.balance('a')) + amount;
      onRead();
      await txHost.tx.update(Account, { id: 'a' }, { balance });
    }
  }

  const subject = new Subject();
  const { reached, release } = holdNextCommit();
  const first = subject.deposit(10);
  await reached;
  await Promise.all([first, subject.deposit(10, release)]);
  assert.equal(await stored(), 110);
});

test("the recipe's deposit is retried in a new transaction when its commit fails", async (t) => {
  const { accounts, db, stored } = await openBank(t);
  let commits = 0;
  db.subscribers.push({
    beforeTransactionCommit() {
      if (++commits === 1) throw new Error('The connection was lost');
    },
  });
  await accounts.deposit('a', 10);
  assert.deepEqual([commits, await stored()], [2, 110]);
});
