import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test, type TestContext } from 'node:test';
import type { ExecutionContext } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { onEvent } from 'bedeck';
import { SearchIndex } from '../recipes/search-index.js';
import { SearchController } from '../recipes/search.controller.js';
import { gate, PLATFORMS, serve, until, warningsOf } from './app.js';

for (const platform of PLATFORMS) {
  async function serveSearch(t: TestContext, canActivate = async (_: ExecutionContext) => true) {
    const found = gate<string[]>();
    const signals: AbortSignal[] = [];
    const index: SearchIndex = { search: (_text, signal) => (signals.push(signal), found.opened) };
    const providers = [
      { provide: SearchIndex, useValue: index },
      { provide: APP_GUARD, useValue: { canActivate } },
    ];
    const { url, errors } = await serve(
      t,
      { controllers: [SearchController], providers },
      platform,
    );
    const events: string[] = [];
    t.after(onEvent(({ type }) => events.push(type)));

    function search() {
      const controller = new AbortController();
      const response = fetch(`${url}/search?q=tea`, { signal: controller.signal });
      return { response, leave: () => (controller.abort(), assert.rejects(response)) };
    }
    const seen = (type: string) => until(() => events.includes(type));
    return { search, seen, signals, answer: found.open, errors };
  }

  test(`on ${platform}, a client that leaves does not fail one who shares its run`, async (t) => {
    const warnings = warningsOf(t);
    const { search, seen, signals, answer, errors } = await serveSearch(t);
    const first = search();
    await seen('miss');
    const second = search();
    await seen('join');
    await first.leave();
    await seen('abort');
    assert.deepEqual(
      signals.map(({ aborted }) => aborted),
      [false],
    );

    answer(['green tea']);
    assert.deepEqual(await (await second.response).json(), ['green tea']);
    assert.deepEqual([errors, warnings], [[], []]);
  });

  test(`on ${platform}, the run is aborted when its last client leaves`, async (t) => {
    const { search, seen, signals } = await serveSearch(t);
    const only = search();
    await seen('miss');
    await only.leave();
    await until(() => signals[0].aborted);
  });

  test(`on ${platform}, no run starts for a client that left during a guard`, async (t) => {
    const entered = gate();
    const { search, seen, signals } = await serveSearch(t, async (context) => {
      const reply = context.switchToHttp().getResponse();
      entered.open();
      await once(reply.raw ?? reply, 'close');
      return true;
    });
    const only = search();
    await entered.opened;
    await only.leave();
    await seen('abort');
    assert.deepEqual(signals, []);
  });
}
