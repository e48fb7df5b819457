import { Transactional, TransactionHost } from '@nestjs-cls/transactional';
import type { TransactionalAdapterTypeOrm } from '@nestjs-cls/transactional-adapter-typeorm';
import { Injectable } from '@nestjs/common';
import { Invalidates, Mutex, PromiseCache, Retry } from 'bedeck';
import { Account } from './entities.js';

@Injectable()
export class AccountsService {
  constructor(private readonly txHost: TransactionHost<TransactionalAdapterTypeOrm>) {}

  @PromiseCache({ ttl: 60_000, tags: (id) => [`account:${id}`] })
  async balance(id: string): Promise<number> {
    return (await this.txHost.tx.findOneByOrFail(Account, { id })).balance;
  }

  @Invalidates((id) => [`account:${id}`])
  @Mutex({ key: (id) => id })
  @Retry(3)
  @Transactional()
  async deposit(id: string, amount: number): Promise<void> {
    const balance = (await this.balance(id)) + amount;
    await this.txHost.tx.update(Account, { id }, { balance });
  }
}
