import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Injectable } from '@nestjs/common';
import { Debounce, drain } from 'bedeck';
import { DataSource } from 'typeorm';
import { AppModule } from '../app.module.js';
import { Author } from '../recipes/entities.js';
import { type Quote, Supplier } from '../supplier.js';
import { gate, PLATFORMS, serve, until } from './app.js';
import { serveWithDatabase } from './database.js';

// Less than the 72 seconds for which Fastify would keep the request's connection open.
const options = { timeout: 45_000 };

for (const platform of PLATFORMS) {
  test(`on ${platform}, a request in flight is answered and saved`, options, async (t) => {
    const { app, url, close, errors } = await serve(t, { imports: [AppModule] }, platform);
    const supplier = app.get(Supplier);
    const saved: string[] = [];
    t.mock.method(supplier, 'saveViews', async (skus: string[]) => {
      await new Promise(setImmediate);
      saved.push(...skus);
    });
    await (await fetch(`${url}/prices/coffee`)).json();

    const [asked, quoted] = [gate(), gate<Quote>()];
    t.mock.method(supplier, 'quote', () => (asked.open(), quoted.opened));
    const inFlight = fetch(`${url}/prices/tea`);
    await asked.opened;
    const closed = close();
    await until(() => !app.getHttpServer().listening);
    assert.deepEqual(saved, []);

    const quote = { sku: 'tea', cents: 350, serial: 2 };
    quoted.open(quote);
    assert.deepEqual(await (await inFlight).json(), quote);
    await closed;
    assert.deepEqual([saved, errors], [['coffee', 'tea'], []]);
  });
}

test("a provider is drained before TypeORM's connections close", async (t) => {
  @Injectable()
  class Names {
    constructor(private readonly db: DataSource) {}

    @Debounce(600_000)
    async save(name: string): Promise<string> {
      return (await this.db.manager.save(Author, { id: 1, name })).name;
    }

    onApplicationShutdown(): Promise<void> {
      return drain(this);
    }
  }

  const { app, db, close } = await serveWithDatabase(t, { providers: [Names] });
  const saved = app.get(Names).save('Ann');
  await close();
  assert.deepEqual([await saved, db.isInitialized], ['Ann', false]);
});
