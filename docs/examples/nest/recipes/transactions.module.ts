import { ClsPluginTransactional, TransactionHost } from '@nestjs-cls/transactional';
import { TransactionalAdapterTypeOrm } from '@nestjs-cls/transactional-adapter-typeorm';
import { Module } from '@nestjs/common';
import { configure } from 'bedeck';
import { ClsModule } from 'nestjs-cls';
import { DataSource, type QueryRunner } from 'typeorm';

const adapter = new TransactionalAdapterTypeOrm({ dataSourceToken: DataSource });

@Module({ imports: [ClsModule.registerPlugins([new ClsPluginTransactional({ adapter })])] })
export class TransactionsModule {
  constructor(txHost: TransactionHost<TransactionalAdapterTypeOrm>, dataSource: DataSource) {
    const tasks = new WeakMap<QueryRunner, (() => Promise<void>)[]>();

    configure({
      bypass: () => txHost.isTransactionActive(),
      afterCommit(task) {
        const runner = txHost.tx.queryRunner;
        if (!runner) return; // a decorator's own bypass, outside any transaction
        if (!tasks.has(runner)) tasks.set(runner, []);
        tasks.get(runner)!.push(task);
      },
    });

    dataSource.subscribers.push({
      async afterTransactionCommit({ queryRunner }) {
        // TypeORM also calls this when it releases a savepoint.
        if (queryRunner.isTransactionActive) return;
        await Promise.all((tasks.get(queryRunner) ?? []).map((task) => task()));
      },
    });
  }
}
