import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Injectable } from '@nestjs/common';
import { EventEmitter2, EventEmitterModule, OnEvent } from '@nestjs/event-emitter';
import { Cron, ScheduleModule, SchedulerRegistry } from '@nestjs/schedule';
import { gate, serve } from './app.js';
import {
  classDecorators,
  methodDecorators,
  type MethodRow,
  Nothing,
  resultFor,
} from './decorators.js';

/** Each job is fired by the test, so it must not start by itself. */
const Job = (name: string) => Cron('* * * * * *', { name, disabled: true });

function providerFor(row: MethodRow, ClassAbove = Nothing, ClassBelow = Nothing) {
  @ClassAbove
  @Injectable()
  @ClassBelow
  class Handlers {
    readonly heard: unknown[] = [];
    readonly ticks = { above: gate<object>(), below: gate<object>() };

    @row.make()
    @OnEvent('sold')
    eventAbove(items: string[], ...rest: unknown[]) {
      this.heard.push(`above ${items}`);
      return resultFor(row, items, rest);
    }

    @OnEvent('sold')
    @row.make()
    eventBelow(items: string[], ...rest: unknown[]) {
      this.heard.push(`below ${items}`);
      return resultFor(row, items, rest);
    }

    @row.make()
    @Job('above')
    jobAbove(...args: unknown[]) {
      this.ticks.above.open(this);
      return resultFor(row, [], args);
    }

    @Job('below')
    @row.make()
    jobBelow(...args: unknown[]) {
      this.ticks.below.open(this);
      return resultFor(row, [], args);
    }
  }
  return Handlers;
}

function discovers(title: string, provider: () => ReturnType<typeof providerFor>, fire = true) {
  test(`@OnEvent and @Cron are discovered with ${title}`, { timeout: 20_000 }, async (t) => {
    const Handlers = provider();
    const { app } = await serve(t, {
      imports: [EventEmitterModule.forRoot(), ScheduleModule.forRoot()],
      providers: [Handlers],
    });
    const handlers = app.get(Handlers);

    await app.get(EventEmitter2).emitAsync('sold', ['tea']);
    assert.deepEqual(handlers.heard.sort(), ['above tea', 'below tea']);

    const jobs = app.get(SchedulerRegistry).getCronJobs();
    assert.deepEqual([...jobs.keys()], ['above', 'below']);
    if (!fire) return;
    for (const name of ['above', 'below'] as const) {
      await jobs.get(name)!.fireOnTick();
      assert.equal(await handlers.ticks[name].opened, handlers);
    }
  });
}

for (const [name, row] of Object.entries(methodDecorators)) {
  // A job gets no arguments, so @Batch has no items to run it with.
  discovers(`${name} above and below`, () => providerFor(row), name !== 'Batch');
}

const undecorated = { make: () => Nothing };
for (const [name, { make }] of Object.entries(classDecorators)) {
  discovers(`${name} above @Injectable`, () => providerFor(undecorated, make()));
  discovers(`${name} below @Injectable`, () => providerFor(undecorated, Nothing, make()));
}
