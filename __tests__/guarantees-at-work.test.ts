import { AsyncLocalStorage } from 'node:async_hooks';
import * as b from 'bedeck';
import { eventsDuring, flush, instanceWith, unhandledDuring, watch } from './support';
import { catalogue } from './support/catalogue';

// The guarantees again, while each decorator does its job: a retry retries, a queue queues.

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const context = new AsyncLocalStorage<number>();

/** When each call is made, and for which item. */
const CALLS = [0, 0, 0, 15, 15, 15, 20, 50, 200, 200, 215, 900, 900, 915, 1700].map(
  (at, index) => ({
    at,
    item: index >> 1,
  }),
);

/** How long each run takes, and whether it fails. */
const SCRIPTS = {
  'are slow': (run: number) => ({ ms: run % 3 ? 30 : 150, fails: false }),
  'fail at first': (run: number) => ({ ms: 30, fails: run < 6 }),
  'hang at first': (run: number) => ({ ms: run < 2 ? 600 : 30, fails: false }),
};

async function play(decorators: unknown[], script: (typeof SCRIPTS)['are slow']) {
  const runs = [];
  const body = (items: number[]) => {
    const { ms, fails } = script(runs.length);
    const run = { items, signal: b.currentSignal(), caller: context.getStore(), since: Date.now() };
    runs.push(Object.assign(run, { until: run.since + ms }));
    return new Promise((resolve, reject) =>
      setTimeout(() => (fails ? reject(new Error('down')) : resolve(items.map(() => run))), ms),
    );
  };
  const subject = instanceWith(body, ...decorators);
  const calls = [];
  let stray: unknown[];
  const events = await eventsDuring(async () => {
    stray = await unhandledDuring(async () => {
      const start = Date.now();
      for (const { at, item } of CALLS) {
        const gap = start + at - Date.now();
        if (gap) await flush().then(() => jest.advanceTimersByTimeAsync(gap));
        calls.push(watch(context.run(item, () => subject.m([item]))));
      }
      await flush().then(() => jest.advanceTimersByTimeAsync(5000));
    });
  });
  return { runs, calls, events, stray };
}

describe.each(catalogue)('@$name at work', ({ decorator, does }) => {
  test.each(Object.keys(SCRIPTS))('when runs %s', async (name) => {
    const { runs, calls, stray } = await play([decorator()], SCRIPTS[name]);
    expect([stray, jest.getTimerCount()]).toEqual([[], 0]);
    expect(calls.filter(({ state }) => state === 'pending')).toEqual([]);

    const winners = calls.filter(({ state }) => state === 'fulfilled').map(({ value }) => value[0]);
    expect(winners.filter(({ signal }) => signal.aborted)).toEqual([]);
    expect(runs.filter(({ items, caller }) => caller !== items[0])).toEqual([]);
    const overlap = (a, b) => a !== b && a.since < b.until && b.since < a.until;
    expect(runs.filter((a) => runs.some((b) => overlap(a, b) && a.signal === b.signal))).toEqual(
      [],
    );
  });

  if (does) {
    test(`is seen to ${does}`, async () => {
      const types = [];
      for (const script of Object.values(SCRIPTS)) {
        types.push(...(await play([decorator()], script)).events.map(({ type }) => type));
      }
      expect(types).toContain(does);
    });
  }
});
