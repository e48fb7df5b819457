import { AsyncLocalStorage } from 'node:async_hooks';
import { currentSignal, PromisePool, timeout } from 'bedeck';
import { deferred, eventsDuring, flush, unhandledDuring } from '../support';

test.each(['resolve', 'reject'])('callers hear of a %s before the next key starts', async (end) => {
  let token: unknown;
  const signIn = deferred();
  const pool = new PromisePool()
    .set('token', (resolve) => resolve(signIn.promise))
    .set('profile', (resolve) => resolve(token));
  const [first, second] = [pool.get('token'), pool.get('profile')];
  const save = (outcome: unknown) => (token = outcome);
  first.then(save, save);
  signIn[end]('secret');
  expect(await second).toBe('secret');
});

test('a key that a resolver asks for waits its turn', async () => {
  const log = [];
  const gate = deferred();
  const pool = new PromisePool()
    .set('inner', (resolve) => resolve(log.push('inner')))
    .set('outer', (resolve) => (pool.get('inner'), resolve(gate.promise)));
  pool.get('outer').then(() => log.push('outer'));
  await flush();
  gate.resolve();
  await flush();
  expect(log).toEqual(['outer', 'inner']);
});

test("a run that waited is in its own caller's context", async () => {
  const storage = new AsyncLocalStorage<string>();
  const pool = new PromisePool();
  const calls = ['a', 'b'].map((key) =>
    storage.run(key, () => pool.set(key, (resolve) => resolve(storage.getStore())).get(key)),
  );
  expect(await Promise.all(calls)).toEqual(['a', 'b']);
});

test('a failure that nobody catches is reported once', async () => {
  const pool = new PromisePool().set('a', (_resolve, reject) => reject('down'));
  expect(await unhandledDuring(() => void pool.get('a'))).toEqual(['down']);
});

test('its events name it', async () => {
  const pool = new PromisePool();
  const events = await eventsDuring(() =>
    Promise.all(['a', 'b'].map((key) => pool.set(key, (resolve) => resolve(key)).get(key))),
  );
  expect(events).toEqual([{ type: 'queue', decorator: 'PromisePool' }]);
});

test("a resolver has a signal, which is not its caller's", async () => {
  const pool = new PromisePool().set('a', (resolve) => resolve(currentSignal()));
  const [own, pooled] = await timeout(() => Promise.all([currentSignal(), pool.get('a')]), 100)();
  expect([pooled === own, (pooled as AbortSignal).aborted]).toEqual([false, false]);
});
