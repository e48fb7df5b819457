import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import { AppModule } from '../app.module.js';
import { AppController } from '../guide/AppController.js';
import { PricesService } from '../prices.service.js';
import { Supplier } from '../supplier.js';
import { ADMIN, gate, request, serve } from './app.js';

test("the guide's first controller caches by name", async (t) => {
  const { get } = await serve(t, { controllers: [AppController] });
  assert.equal((await get('/hello/Ann')).body, 'Hello, Ann, from run 1');
  assert.equal((await get('/hello/Bob')).body, 'Hello, Bob, from run 2');
  assert.equal((await get('/hello/Ann')).body, 'Hello, Ann, from run 1');
});

test('the example answers as the guide says', async (t) => {
  const child = spawn(process.execPath, ['dist/main.js'], {
    env: { PORT: '0' },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  t.after(() => child.kill('SIGKILL'));
  const exited = once(child, 'exit');
  const announced = gate<string>();
  createInterface(child.stdout).on('line', (line) => {
    const [, url] = /^Try (\S+)\/tea$/.exec(line) ?? [];
    if (url) announced.open(url);
  });
  const prices = await Promise.race([announced.opened, exited.then(() => '')]);
  assert.ok(prices, 'The example exited before it listened');
  const get = (sku: string) => request(`${prices}/${sku}`);
  const refresh = (headers = {}) => request(`${prices}/refresh`, { method: 'POST', headers });

  for (const { body } of [...(await Promise.all([get('tea'), get('tea')])), await get('tea')]) {
    assert.deepEqual(body, { sku: 'tea', cents: 350, serial: 1 });
  }
  assert.equal((await get('milk')).status, 404);
  assert.equal((await get('slow')).status, 504);
  assert.equal((await get('broken')).status, 500);
  assert.equal((await get('broken')).status, 503);

  assert.equal((await refresh()).status, 403);
  assert.equal((await refresh(ADMIN)).status, 204);
  assert.equal((await refresh(ADMIN)).status, 429);
  assert.equal((await get('tea')).body.serial, 2);

  child.kill('SIGTERM');
  assert.deepEqual(await exited, [null, 'SIGTERM']);
});

test('closing the application aborts what is pending', async (t) => {
  const { app } = await serve(t, { imports: [AppModule] });
  const quote = t.mock.method(app.get(Supplier), 'quote');
  const pending = app.get(PricesService).find('slow');
  const [, signal] = quote.mock.calls[0].arguments;
  assert.equal(signal?.aborted, false);

  await app.close();
  await assert.rejects(pending, { name: 'AbortError' });
  assert.equal(signal?.aborted, true);
});
