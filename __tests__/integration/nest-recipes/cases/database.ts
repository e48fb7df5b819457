import type { TestContext } from 'node:test';
import { TransactionHost } from '@nestjs-cls/transactional';
import type { TransactionalAdapterTypeOrm } from '@nestjs-cls/transactional-adapter-typeorm';
import type { ModuleMetadata } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { configure } from 'bedeck';
import { type RedisStore, redisStore, type RedisStoreOptions } from 'bedeck/redis';
import { Redis } from 'ioredis';
import { DataSource } from 'typeorm';
import { Account, Author, Post } from '../recipes/entities.js';
import { TenantsModule } from '../recipes/tenants.module.js';
import { TransactionsModule } from '../recipes/transactions.module.js';
import { type PLATFORMS, serve } from './app.js';

export type TxHost = TransactionHost<TransactionalAdapterTypeOrm>;

/** Serves a module beside the recipes for tenants and transactions, on empty tables. */
export async function serveWithDatabase(
  t: TestContext,
  { imports = [], ...metadata }: ModuleMetadata,
  platform?: (typeof PLATFORMS)[number],
) {
  const database = TypeOrmModule.forRoot({
    type: 'postgres',
    url: process.env.DATABASE_URL,
    // One for an open transaction, and one for whoever works beside it.
    poolSize: 2,
    entities: [Account, Author, Post],
    dropSchema: true,
    synchronize: true,
    retryAttempts: 0,
  });
  const all = [database, TenantsModule, TransactionsModule, ...imports];
  const server = await serve(t, { ...metadata, imports: all }, platform);
  const db = server.app.get(DataSource);
  const queries: string[] = [];
  db.subscribers.push({ beforeQuery: ({ query }) => void queries.push(query) });
  return {
    ...server,
    db,
    txHost: server.app.get<TxHost>(TransactionHost),
    /** How many times a table has been read. */
    reads: (table: string) =>
      queries.filter((query) => query.startsWith('SELECT') && query.includes(`FROM "${table}"`))
        .length,
  };
}

/** Overrides what the recipes configured, until the test ends. */
export function reconfigure(t: TestContext, options: Parameters<typeof configure>[0]): void {
  t.after(configure(options));
}

/** A store on an empty Redis, until the test ends. */
export async function openStore(t: TestContext, options?: RedisStoreOptions): Promise<RedisStore> {
  const client = new Redis(process.env.REDIS_URL!);
  await client.flushall();
  const store = redisStore(client, options);
  t.after(async () => (await store.close(), client.disconnect()));
  return store;
}
