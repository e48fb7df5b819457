import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { installHost } from '../host.mjs';
import { startWorkerd } from './workerd.mjs';

let host;
before(() => (host = installHost('__tests__/integration/runtimes/host')));
after(() => host?.remove());

describe("Metro, with React Native's preset", () => {
  before(() => host.run('node_modules/node/bin/node', 'metro.mjs'));

  test('Hermes compiles the bundle', () => {
    const folder = { linux: 'linux64-bin', darwin: 'osx-bin' }[process.platform];
    const hermesc = `node_modules/hermes-compiler/hermesc/${folder}/hermesc`;
    host.run(hermesc, '-w', '-emit-binary', '-out', 'bundle.hbc', 'bundle.js');
    assert.notEqual(readFileSync(join(host.dir, 'bundle.hbc')).length, 0);
  });

  test('the bundle runs without Node, WeakRef or FinalizationRegistry', async () => {
    const code = readFileSync(join(host.dir, 'bundle.js'), 'utf8');
    const report = await new Promise((print) => {
      const globals = { print, setTimeout, clearTimeout, console };
      runInNewContext(`delete this.WeakRef; delete this.FinalizationRegistry; ${code}`, globals);
    });
    assert.deepEqual(JSON.parse(report), {
      entries: ['function', 'function', 'function', 'function'],
      memoized: [1, 1],
      perInstance: [1, 1, 1],
      frozen: true,
      keys: ['runs'],
      locked: ['start 1', 'end 1', 'start 2', 'end 2'],
      debounced: ['b', 'b'],
      timedOut: ['TimeoutError', true, false],
      injected: 'open',
      disposed: true,
    });
  });
});

// WeakRef came in May 2025, and promises that resume their own request in October 2024.
const COMPATIBILITIES = [
  { date: '2024-09-23', flags: ['nodejs_compat'] },
  { date: '2025-04-01', flags: [] },
  { date: '2025-04-01', flags: ['nodejs_compat'] },
  { date: '2026-12-01', flags: ['no_nodejs_compat', 'no_nodejs_compat_v2'] },
  { date: '2026-12-01', flags: [] },
];

describe('workerd', () => {
  before(() => {
    const tsconfig = JSON.stringify({ compilerOptions: { experimentalDecorators: true } });
    const options = ['--bundle', '--format=esm', '--outfile=worker.js'];
    host.run('npx', 'esbuild', 'worker.ts', ...options, `--tsconfig-raw=${tsconfig}`);
  });

  for (const compatibility of COMPATIBILITIES) {
    describe([compatibility.date, ...compatibility.flags].join(' '), { concurrency: 4 }, () =>
      testWorkerd(compatibility),
    );
  }
});

function testWorkerd(compatibility) {
  /** A test on a fresh worker, which may log only what is `expected`. */
  function scenario(name, body, expected = /^$/) {
    test(name, { timeout: 20_000 }, async (t) => {
      const worker = await startWorkerd(host.dir, compatibility);
      t.after(worker.stop);
      await body(worker);
      assert.match(await worker.stop(), expected);
    });
  }

  /** Sends requests one by one, each once the one before runs or waits. */
  async function lineUp({ ask, untilStat }, member, ids) {
    const answers = [];
    for (const id of ids) {
      answers.push(ask(`call/${member}`, id));
      await untilStat(member, 'pending', answers.length);
    }
    return answers;
  }

  for (const member of ['mutex', 'stacked']) {
    scenario(`${member}: requests take turns, each in its own context`, async (worker) => {
      const { ask, origin } = worker;
      const ids = ['a', 'b', 'c'];
      const answers = await lineUp(worker, member, ids);
      for (const [index, id] of ids.entries()) {
        await origin.reached(id);
        assert.deepEqual(origin.seen(), ids.slice(0, index + 1));
        await origin.answer(id);
        assert.equal(await answers[index], id);
      }
      const [later] = await Promise.all([ask(`call/${member}`, 'd'), origin.answer('d')]);
      assert.equal(later, 'd');
    });
  }

  scenario('@Concurrency hands whichever slot is free to the next request', async (worker) => {
    const answers = await lineUp(worker, 'two', ['a', 'b', 'c']);
    await worker.origin.reached('b');
    assert.deepEqual(worker.origin.seen().sort(), ['a', 'b']);
    for (const id of ['b', 'c', 'a']) await worker.origin.answer(id);
    assert.deepEqual(await Promise.all(answers), ['a', 'b', 'c']);
  });

  scenario('a slow holder keeps its lock, and waiters give up in time', async (worker) => {
    const [holder] = await lineUp(worker, 'impatient', ['a']);
    // For longer than it takes to find that a request has ended.
    for (let count = 0; count < 40; count++) {
      assert.equal(await worker.ask('call/impatient', 'b'), 'TimeoutError');
    }
    await worker.origin.answer('a');
    assert.equal(await holder, 'a');
  });

  const WARNED = /^@Mutex on Service\.\w+: a request ended .*waitUntil/;

  for (const member of ['mutex', 'stacked', 'refusing']) {
    scenario(
      `${member}: a request that ends while it holds the lock loses it`,
      async ({ ask, origin }) => {
        const left = ask(`leave/${member}`, 'a');
        await origin.reached('a');
        await origin.answer('leaving');
        await left;
        void origin.answer('b');
        let answer;
        do answer = await ask(`call/${member}`, 'b');
        while (answer === 'QueueFullError');
        assert.equal(answer, 'b');
        const { pending, running } = await ask(`stats/${member}`);
        assert.deepEqual({ pending, running }, { pending: 0, running: 0 });
      },
      WARNED,
    );
  }

  scenario(
    'a request that ends while it waits holds nobody up',
    async (worker) => {
      const { ask, origin, untilStat } = worker;
      const [first] = await lineUp(worker, 'mutex', ['a']);
      await Promise.all([ask('leave/mutex', 'b'), origin.answer('leaving')]);
      const last = ask('call/mutex', 'c');
      await untilStat('mutex', 'queued', 1);
      for (const id of ['a', 'c']) await origin.answer(id);
      assert.deepEqual([await first, await last], ['a', 'c']);
      assert.deepEqual(origin.seen().sort(), ['a', 'c', 'leaving']);
    },
    WARNED,
  );

  scenario('@RateLimit spaces the starts of requests that come and go', async ({ ask }) => {
    const starts = await Promise.all([...'abcde'].map((id) => ask('call/paced', id)));
    starts.sort();
    const gaps = starts.slice(1).map((start, index) => start - starts[index]);
    assert.ok(starts.every(Number.isFinite) && starts[4] - starts[0] >= 590, `${starts}: ${gaps}`);
  });

  scenario(
    '@RateLimit goes on when the request that had its timer ends',
    async ({ ask, origin }) => {
      assert.equal(await ask('call/slow', 'a'), 'a');
      await Promise.all([ask('leave/slow', 'b'), origin.answer('leaving')]);
      assert.equal(await ask('call/slow', 'c'), 'c');
    },
    /^$|a request ended/,
  );

  scenario("one request's failure opens the circuit for all", async ({ ask, origin }) => {
    void origin.answer('a', 500);
    assert.equal(await ask('call/guarded', 'a'), 'the origin failed');
    assert.equal((await ask('stats/guarded')).open, 1);
    void origin.answer('b');
    while ((await ask('call/guarded', 'b')) === 'CircuitOpenError');
    assert.deepEqual(origin.seen(), ['a', 'b']);
    assert.equal((await ask('stats/guarded')).open, 0);
  });

  for (const member of ['cached', 'shared']) {
    scenario(`${member}: requests share a run`, async (worker) => {
      const [first] = await lineUp(worker, member, ['a']);
      const second = worker.ask(`call/${member}`, 'b');
      await worker.untilStat(member, 'joins', 1);
      await worker.origin.answer('a');
      assert.deepEqual([await first, await second], ['a', 'a']);
      if (member === 'cached') assert.equal(await worker.ask('call/cached', 'c'), 'a');
    });
  }

  scenario('waitUntil keeps a shared run going after its request has answered', async (worker) => {
    const { ask, origin, untilStat } = worker;
    await Promise.all([ask('keep/cached', 'a'), origin.answer('leaving')]);
    const second = ask('call/cached', 'b');
    await untilStat('cached', 'joins', 1);
    await origin.answer('a');
    assert.equal(await second, 'a');
  });

  scenario('one request can queue thousands of calls', async ({ ask }) => {
    assert.equal(await ask('call/crowd'), 11_000);
  });

  scenario('batches, debounces, containers and observers work in a request', async ({ ask }) => {
    assert.deepEqual(await ask('call/local'), [['1 of 2'], ['2 of 2'], 2, 2, 'open', 2, 4]);
  });
}
