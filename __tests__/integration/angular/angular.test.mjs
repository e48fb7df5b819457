import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { installHost, launchChromium, root } from '../host.mjs';
import { serve } from './server.mjs';

const EXAMPLE = 'docs/examples/angular';

// With source maps, as under `ng serve`, TypeScript compiles the decorators instead of esbuild, and
// a class's name inside its own body means something else.
const BUILDS = [
  { title: 'production, without zone.js', configuration: 'production', output: 'zoneless' },
  { title: 'production, with zone.js', configuration: 'production,zone', output: 'zone' },
  { title: 'development', configuration: 'development', output: 'development' },
];

const PACKAGES = 'build cli common compiler compiler-cli core platform-browser platform-server';

// The example is on 21, the last to run on Node 20. One build is enough for 22.
const VERSIONS = [
  { major: 21, builds: BUILDS, packages: ['@angular/platform-server@21'], node: 'node' },
  {
    major: 22,
    builds: BUILDS.slice(0, 1),
    packages: [
      ...PACKAGES.split(' ').map((name) => `@angular/${name}@22`),
      'typescript@~6.0',
      'node@22',
    ],
    node: 'node_modules/node/bin/node',
  },
];

const dracula = { id: 1, title: 'Dracula', author: 'Bram Stoker' };
const emma = { id: 3, title: 'Emma', author: 'Jane Austen' };

let host;
let browser;

before(async () => (browser = await launchChromium()));
after(() => browser?.close());

/** Fails unless the page comes to show this text. */
const shown = (page, text) => page.getByText(text, { exact: true }).waitFor();
const report = (page) => page.evaluate(() => window.probe.report());

/** Types in one task, so that a busy machine cannot split the burst. */
function type(page, terms, { enter = false } = {}) {
  return page.getByRole('textbox').evaluate(
    (box, { terms, enter }) => {
      for (const term of terms) {
        box.value = term;
        box.dispatchEvent(new Event('input'));
      }
      if (enter) box.dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter' }));
    },
    { terms, enter },
  );
}

/** Timers fire in order, so once this one has, any earlier debounce has fired as well. */
function outlastDebounce(page) {
  return page.evaluate(async () => {
    await new Promise((resolve) => setTimeout(resolve, 300));
    await fetch('/');
  });
}

async function search(page, api, books) {
  await type(page, ['a'], { enter: true });
  (await api.next()).answer(books);
}

async function choose(page, { title }) {
  await page.getByRole('button', { name: title }).click();
}

async function showsCard(page, { title, author, id }) {
  await shown(page, `${title}, by ${author}`);
  await shown(page, `${id * 2} in stock`);
}

/** Chooses a book that is not cached, and answers the two requests for it. */
async function load(page, api, book) {
  await choose(page, book);
  for (let count = 0; count < 2; count++) {
    const { url, answer } = await api.next();
    answer(url.startsWith('/api/books') ? book : book.id * 2);
  }
  await showsCard(page, book);
}

test('the guide quotes the example exactly', () => {
  const guide = readFileSync(join(root, 'docs/angular.md'), 'utf8');
  const excerpts = [...guide.matchAll(/<!-- from (\S+) -->\s+```ts\n(.*?)```/gs)];
  assert.notEqual(excerpts.length, 0);
  for (const [, path, excerpt] of excerpts) {
    assert.ok(readFileSync(join(root, path), 'utf8').includes(excerpt), `${path}:\n${excerpt}`);
  }
});

for (const { major, builds, packages, node } of VERSIONS) {
  describe(`Angular ${major}`, () => {
    before(() => {
      host = installHost(EXAMPLE, ...packages);
      const folders = { probes: 'src/probes', specs: 'test', ssr: 'ssr' };
      for (const [from, to] of Object.entries(folders)) {
        cpSync(new URL(from, import.meta.url), join(host.dir, to), { recursive: true });
      }
    });
    after(() => host?.remove());

    test("the example's unit tests pass, and those of TestBed and fakeAsync", () => {
      const options = ['--no-watch', '--build-target=:build:development,zone'];
      assert.match(host.run('npx', 'ng', 'test', ...options), /Test Files.*3 passed/);
    });

    test('on the server, users share only what the guide says, and pages wait for a @Retry', () => {
      host.run('npx', 'ngc', '-p', 'ssr');
      const options = ['--bundle', '--format=esm', '--packages=external', '--outfile=ssr.mjs'];
      host.run('npx', 'esbuild', 'dist/ssr/ssr/main.js', ...options);
      assert.deepEqual(JSON.parse(host.run(node, 'ssr.mjs').trim().split('\n').at(-1)), {
        ada: 'name for Ada,currency for Ada,name for Ada,name for Ada',
        bob: 'name for Bob,currency for Ada,name for Ada,name for Ada',
        tracked: 'offer for Ada',
        untracked: 'No offer today',
      });
    });

    builds.forEach((build) => testBuild(build, major));
  });
}

function testBuild({ title, configuration, output }, major) {
  describe(title, () => {
    const zoned = output === 'zone';

    before(() => {
      const options = ['--configuration', configuration, '--browser', 'src/probes/main.ts'];
      host.run('npx', 'ng', 'build', ...options);
    });

    /** A test on a fresh page and server, which also fails if the page logs a warning or error. */
    function scenario(name, path, body) {
      test(name, { timeout: 60_000 }, async (t) => {
        const api = await serve(join(host.dir, 'dist', output, 'browser'));
        t.after(api.close);
        const page = await browser.newPage({ viewport: { width: 800, height: 600 } });
        t.after(() => page.close());
        const problems = [];
        page.on('pageerror', (error) => problems.push(error.message));
        page.on('console', (message) => {
          if (['error', 'warning'].includes(message.type())) problems.push(message.text());
        });
        try {
          await page.goto(api.origin + path);
          await body(page, api, problems);
          // Unhandled rejections are reported in a later task.
          await page.evaluate(() => new Promise((resolve) => setTimeout(resolve)));
        } finally {
          assert.deepEqual(problems, []);
        }
      });
    }

    scenario('is the build that it claims to be', '/', async (page) => {
      await page.getByRole('textbox').waitFor();
      const found = await page.evaluate(() => ({
        zone: 'Zone' in window,
        debug: 'ng' in window && 'getComponent' in window.ng,
        major: parseInt(document.querySelector('app-root').getAttribute('ng-version')),
      }));
      assert.deepEqual(found, { zone: zoned, debug: output === 'development', major });
    });

    scenario('a burst of typing makes one request', '/', async (page, api) => {
      await type(page, ['e', 'em', 'emm']);
      (await api.next()).answer([emma]);
      await shown(page, 'Emma');
      assert.deepEqual(api.urls(), ['/api/search?q=emm']);
    });

    scenario('a newer search aborts the fetch of the one before', '/', async (page, api) => {
      await type(page, ['d']);
      const first = await api.next();
      await type(page, ['dr']);
      const second = await api.next();
      assert.equal(await first.outcome, 'aborted');
      await type(page, ['emma'], { enter: true });
      const third = await api.next();
      assert.equal(await second.outcome, 'aborted');
      assert.equal(await page.getByRole('alert').count(), 0);

      third.answer([emma]);
      await shown(page, 'Emma');
      await outlastDebounce(page);
      assert.deepEqual(api.urls(), ['/api/search?q=d', '/api/search?q=dr', '/api/search?q=emma']);
    });

    scenario('a failed search is shown', '/', async (page, api, problems) => {
      const logged = page.waitForEvent('console', (message) => message.type() === 'error');
      await type(page, ['d']);
      (await api.next()).answer(null, 500);
      await shown(page, 'The search failed.');
      await logged;
      assert.match(problems.shift(), /status of 500/);
    });

    scenario('@Debounce stacked on @Latest aborts quietly', '/members', async (page, api) => {
      await type(page, ['a', 'ab']);
      const first = await api.next();
      await type(page, ['abc']);
      (await api.next()).answer('found');
      await shown(page, 'signal: found');
      assert.equal(await first.outcome, 'aborted');
      assert.deepEqual(api.urls(), ['/api/search?q=ab', '/api/search?q=abc']);
    });

    scenario(
      'dispose in ngOnDestroy aborts the fetch and drops the waiting call',
      '/app',
      async (page, api) => {
        await type(page, ['d']);
        const running = await api.next();
        await page.getByRole('textbox').evaluate((box) => {
          box.value = 'dr';
          box.dispatchEvent(new Event('input'));
          document.querySelector('[type=checkbox]').click();
          // Destroys the box in this very task, before the debounce can end.
          window.app.tick();
        });
        assert.equal(await running.outcome, 'aborted');
        await outlastDebounce(page);
        assert.deepEqual(api.urls(), ['/api/search?q=d']);
      },
    );

    scenario('the root service caches until its tag is invalidated', '/', async (page, api) => {
      await shown(page, '800 pixels wide');
      await search(page, api, [dracula, emma]);
      await load(page, api, dracula);
      await load(page, api, emma);
      await choose(page, dracula);
      await showsCard(page, dracula);
      const requests = ['/api/books/1', '/api/stock/1', '/api/books/3', '/api/stock/3'];
      assert.deepEqual(api.urls().slice(1), requests);

      // The listener is a detached method, so this also takes the root component's @Bind.
      await page.evaluate(() => dispatchEvent(new Event('online')));
      await page.getByRole('heading').waitFor({ state: 'detached' });
      await load(page, api, dracula);
      assert.deepEqual(api.urls().slice(5), requests.slice(0, 2));
    });

    scenario('@ObservableCache aborts a request that nobody waits for', '/', async (page, api) => {
      await search(page, api, [dracula, emma]);
      await choose(page, dracula);
      (await api.next()).answer(dracula);
      const stock = await api.next();
      await load(page, api, emma);
      assert.deepEqual([stock.url, await stock.outcome], ['/api/stock/1', 'aborted']);
    });

    scenario('caches with a ttl leave the application stable', '/app', async (page, api) => {
      await search(page, api, [dracula]);
      await choose(page, dracula);
      const book = await api.next();
      const isStable = () => {
        let stable;
        window.app.isStable.subscribe((value) => (stable = value)).unsubscribe();
        return stable;
      };
      assert.equal(await page.evaluate(isStable), false);
      book.answer(dracula);
      (await api.next()).answer(2);
      await showsCard(page, dracula);
      await page.waitForFunction(isStable);
    });

    scenario('a deferred hook and a throttled listener update the view', '/', async (page) => {
      await shown(page, '800 pixels wide');
      for (const width of [700, 600, 500]) await page.setViewportSize({ width, height: 600 });
      await shown(page, '500 pixels wide');
    });

    scenario('Angular calls decorated lifecycle hooks', '/members', async (page) => {
      await page.getByText('Step 1').click();
      await page.getByText('Step 2').click();
      await shown(page, 'Step 3');
      assert.deepEqual(await page.evaluate(() => window.probe.log), [
        ...['before 1', 'changes 1', 'init', 'after init', 'checked'],
        ...['before 2', 'changes 2'],
        ...['around destroy', 'destroy'],
      ]);
    });

    scenario('@Debounce works above and below @HostListener', '/members', async (page) => {
      await shown(page, 'Step 1');
      await page.evaluate(() => {
        for (const name of ['above', 'below']) {
          for (const detail of 'abc') document.dispatchEvent(new CustomEvent(name, { detail }));
        }
      });
      await shown(page, 'above: c');
      await shown(page, 'below: c');
    });

    if (zoned) {
      scenario('a deferred run stays in the Angular zone', '/members', async (page, api) => {
        await shown(page, 'Step 1');
        await page.evaluate(() => document.dispatchEvent(new Event('plain')));
        (await api.next()).answer('set');
        await shown(page, 'field: set');
      });
    }

    scenario('HttpParams and HttpHeaders are compared by value', '/keys', async (page) => {
      await page.locator('output').waitFor({ state: 'attached' });
      assert.deepEqual(await report(page), { params: [1, 1, 1, 2, 3], headers: [1, 1, 2, 3] });
    });

    scenario('class decorators take effect, above and below', '/classes', async (page) => {
      await page.locator('output').waitFor();
      const effects = { bound: true, fields: true, mixed: 'hello', meta: { role: 'admin' } };
      assert.deepEqual(await report(page), {
        components: [effects, effects],
        mixedInHookRan: [true, true],
        services: [effects, effects],
        withFields: [true, true, true, true],
        frozen: [true, true],
        sealed: [true, true],
        injected: true,
        warnings: ['ComponentAbove', 'ComponentBelow', 'ServiceAbove', 'ServiceBelow'],
      });
      assert.equal(await page.locator('output').textContent(), 'pipe bound: true');
    });

    scenario(
      'a decorated class is still queried, injected and extended',
      '/family',
      async (page) => {
        await page.locator('probe-heir').click();
        await page.locator('probe-builder').click();
        const heir = { bound: true, clicks: 1 };
        assert.deepEqual(await report(page), {
          queried: true,
          injected: [true, true, true],
          heirs: [heir, heir],
          store: [true, true, true],
        });
        await shown(page, 'leaf bound: true');
      },
    );
  });
}
