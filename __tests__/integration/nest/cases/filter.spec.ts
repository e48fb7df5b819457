import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { Controller, Get, NotFoundException } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { CircuitBreaker, Latest, Mutex, RateLimit, Timeout } from 'bedeck';
import { BedeckFilter } from '../bedeck.filter.js';
import { type Answer, gate, serve } from './app.js';

/** Serves one route, and gives the function that requests it. */
async function route(t: TestContext, Ours: any, work: () => unknown) {
  @Controller()
  class Subject {
    @Get()
    @Ours
    async handle(): Promise<unknown> {
      return work();
    }
  }

  const providers = [{ provide: APP_FILTER, useClass: BedeckFilter }];
  const { get } = await serve(t, { controllers: [Subject], providers });
  return () => get('/');
}

function assertRefusal(answer: Answer, statusCode: number, message: string, seconds?: number) {
  assert.equal(answer.status, statusCode);
  assert.deepEqual(answer.body, { statusCode, message });
  const header = answer.headers.get('retry-after');
  if (!seconds) return assert.equal(header, null);
  assert.match(header!, /^\d+$/);
  // Some of the wait has passed by the time of the second request.
  assert.ok(Number(header) <= seconds && Number(header) > seconds - 30, header!);
}

test('RateLimitError is 429, with Retry-After', async (t) => {
  const get = await route(t, RateLimit({ limit: 1, per: 600_000, onLimit: 'reject' }), () => 1);
  assert.equal((await get()).status, 200);
  assertRefusal(await get(), 429, 'Too Many Requests', 600);
});

test('CircuitOpenError is 503, with Retry-After', async (t) => {
  const get = await route(t, CircuitBreaker({ failures: 1, resetAfter: 300_000 }), () => {
    throw new Error('down');
  });
  assertRefusal(await get(), 500, 'Internal server error');
  assertRefusal(await get(), 503, 'Service Unavailable', 300);
});

test('QueueFullError is 503', async (t) => {
  const [entered, released] = [gate(), gate()];
  const get = await route(t, Mutex({ maxQueue: 0 }), () => (entered.open(), released.opened));
  const holder = get();
  await entered.opened;
  assertRefusal(await get(), 503, 'Service Unavailable');
  released.open();
  assert.equal((await holder).status, 200);
});

test('TimeoutError is 504', async (t) => {
  const get = await route(t, Timeout(5), () => gate().opened);
  assertRefusal(await get(), 504, 'Gateway Timeout');
});

test('AbortError is left to Nest, which answers 500', async (t) => {
  const entered = gate();
  let calls = 0;
  const get = await route(t, Latest, () => (calls++ ? 'newer' : (entered.open(), gate().opened)));
  const overtaken = get();
  await entered.opened;
  assert.equal((await get()).body, 'newer');
  assertRefusal(await overtaken, 500, 'Internal server error');
});

test("Nest's own 404 passes through, and opens no circuit", async (t) => {
  const get = await route(t, CircuitBreaker({ failures: 1 }), () => {
    throw new NotFoundException();
  });
  assertRefusal(await get(), 404, 'Not Found');
  assertRefusal(await get(), 404, 'Not Found');
});
