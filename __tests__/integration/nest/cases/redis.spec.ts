import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Controller, Get, Param } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { BedeckFilter } from '../bedeck.filter.js';
import { RedisConnection, Reports } from '../guide/Reports.js';
import { serve } from './app.js';

@Controller()
class ReportsController {
  constructor(private readonly reports: Reports) {}

  @Get('rebuild')
  rebuild(): Promise<void> {
    return this.reports.rebuild();
  }

  @Get(':month')
  async find(@Param('month') month: string): Promise<unknown> {
    return this.reports.find(month);
  }
}

const metadata = {
  controllers: [ReportsController],
  providers: [RedisConnection, Reports, { provide: APP_FILTER, useClass: BedeckFilter }],
};

test("two applications share a cache through the guide's injected store", async (t) => {
  const [one, other] = [await serve(t, metadata), await serve(t, metadata)];
  const report = (await one.get('/may')).body;
  assert.equal(report.month, 'may');
  assert.deepEqual((await other.get('/may')).body, report);
  assert.notEqual((await other.get('/june')).body.id, report.id);
});

test('without Redis, the cache still answers and the StoreError of a lock is 503', async (t) => {
  const { app, get } = await serve(t, metadata);
  assert.equal((await get('/rebuild')).status, 200);

  app.get(RedisConnection)['client'].disconnect();
  assert.equal((await get('/july')).body.month, 'july');
  const { status, headers } = await get('/rebuild');
  assert.equal(status, 503);
  assert.equal(headers.get('retry-after'), null);
});
