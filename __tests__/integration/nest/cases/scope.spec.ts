import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { Controller, Get, Inject, Injectable, Scope } from '@nestjs/common';
import { APP_FILTER, REQUEST } from '@nestjs/core';
import { Concurrency, Memoize, Mutex, Once, PromiseCache, RateLimit } from 'bedeck';
import { BedeckFilter } from '../bedeck.filter.js';
import { Exporter } from '../guide/Exporter.js';
import { gate, serve } from './app.js';

const filter = { provide: APP_FILTER, useClass: BedeckFilter };

async function cached(t: TestContext, Cache: any) {
  let runs = 0;

  @Injectable({ scope: Scope.REQUEST })
  class Profile {
    constructor(@Inject(REQUEST) private readonly request: any) {}

    @Cache
    async load(): Promise<string> {
      return `${this.request.headers['x-user']} ${++runs}`;
    }
  }

  @Controller()
  class Me {
    constructor(private readonly profile: Profile) {}

    @Get()
    async twice(): Promise<string[]> {
      return [await this.profile.load(), await this.profile.load()];
    }
  }

  const { get } = await serve(t, { controllers: [Me], providers: [Profile] });
  const as = async (user: string) => (await get('/', { 'x-user': user })).body;
  return [...(await as('ann')), ...(await as('bob'))];
}

for (const [name, Cache] of Object.entries({ Memoize, Once, PromiseCache })) {
  test(`@${name} serves one request only, by default`, async (t) => {
    assert.deepEqual(await cached(t, Cache), ['ann 1', 'ann 1', 'bob 2', 'bob 2']);
  });

  test(`@${name} serves all requests with scope: 'class'`, async (t) => {
    const answers = await cached(t, (Cache as any)({ scope: 'class' }));
    assert.deepEqual(answers, ['ann 1', 'ann 1', 'ann 1', 'ann 1']);
  });
}

/** The starts and ends of two requests' runs, neither of which ends before both have called. */
async function overlap(t: TestContext, Lock: any): Promise<string[]> {
  const log: string[] = [];
  const bothCalled = gate();
  let calls = 0;

  @Injectable({ scope: Scope.REQUEST })
  class Ledger {
    @Lock
    async write(): Promise<void> {
      log.push('start');
      await bothCalled.opened;
      log.push('end');
    }
  }

  @Controller()
  class Entries {
    constructor(private readonly ledger: Ledger) {}

    @Get()
    add(): Promise<void> {
      const written = this.ledger.write();
      if (++calls === 2) bothCalled.open();
      return written;
    }
  }

  const { get } = await serve(t, { controllers: [Entries], providers: [Ledger] });
  await Promise.all([get('/'), get('/')]);
  return log;
}

const locks: Record<string, (options: object) => unknown> = {
  Mutex,
  Concurrency: (options) => Concurrency(1, options),
};
for (const [name, Lock] of Object.entries(locks)) {
  test(`@${name} holds across requests only with scope: 'class'`, async (t) => {
    assert.deepEqual(await overlap(t, Lock({})), ['start', 'start', 'end', 'end']);
    assert.deepEqual(await overlap(t, Lock({ scope: 'class' })), ['start', 'end', 'start', 'end']);
  });
}

test("@RateLimit holds across requests only with scope: 'class'", async (t) => {
  const limit = { limit: 1, per: 60_000, onLimit: 'reject' } as const;

  @Injectable({ scope: Scope.REQUEST })
  class Mailer {
    @RateLimit(limit)
    async own(): Promise<void> {}

    @RateLimit({ ...limit, scope: 'class' })
    async shared(): Promise<void> {}
  }

  // Depending on a request-scoped provider puts the controller in request scope as well.
  @Controller()
  class Mail {
    constructor(private readonly mailer: Mailer) {}

    @Get('own')
    @RateLimit(limit)
    own(): Promise<void> {
      return this.mailer.own();
    }

    @Get('shared')
    shared(): Promise<void> {
      return this.mailer.shared();
    }
  }

  const { get } = await serve(t, { controllers: [Mail], providers: [Mailer, filter] });
  const statuses = [];
  for (const path of ['/own', '/own', '/shared', '/shared']) {
    statuses.push((await get(path)).status);
  }
  assert.deepEqual(statuses, [200, 200, 200, 429]);
});

test("the guide's provider caches for a request and limits across them", async (t) => {
  @Controller()
  class Exports {
    constructor(private readonly exporter: Exporter) {}

    @Get()
    async twice(): Promise<string[]> {
      await this.exporter.send();
      return [this.exporter.fileName(), this.exporter.fileName()];
    }
  }

  const { get } = await serve(t, { controllers: [Exports], providers: [Exporter, filter] });
  const [first, second] = [(await get('/')).body, (await get('/')).body];
  assert.equal(first[0], first[1]);
  assert.notEqual(first[0], second[0]);
  assert.equal((await get('/')).status, 429);
});
