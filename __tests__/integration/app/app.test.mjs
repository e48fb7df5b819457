import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { installHost, launchChromium } from '../host.mjs';

let host, server, browser;
before(async () => {
  host = installHost('__tests__/integration/app/host');
  host.run('npm', 'run', 'build');
  const bundle = readFileSync(join(host.dir, 'bundle.js'));
  server = createServer(({ url }, response) => {
    const isScript = url === '/bundle.js';
    response.setHeader('Content-Type', isScript ? 'text/javascript' : 'text/html');
    response.setHeader('Content-Security-Policy', "script-src 'self'");
    response.end(isScript ? bundle : '<!doctype html><script src="/bundle.js"></script>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  browser = await launchChromium();
});
after(async () => {
  await browser.close();
  server.close();
  host.remove();
});

/** Opens the site. `after(script)` runs a script there, and gives what was logged since last asked. */
async function open(context, path) {
  const page = await browser.newPage();
  const problems = [];
  page.on('pageerror', (error) => problems.push(error));
  page.on('console', (message) => problems.push(message.text()));
  context.after(() => page.close().then(() => assert.deepEqual(problems, [])));
  await page.goto(`http://127.0.0.1:${server.address().port}${path}`);
  const after = async (script) => {
    await page.evaluate(`void (${script})`);
    return page.evaluate('new Promise((resolve) => setTimeout(() => resolve(log.splice(0))))');
  };
  return { page, after };
}

test('the application starts when told, then its modules and their routes', async (context) => {
  const { after } = await open(context, '/');
  assert.deepEqual(await after('0'), []);
  assert.deepEqual(await after('start()'), [
    'onStart',
    'appStarted shop',
    'moduleStarted pages of shop',
    'Start',
  ]);
  assert.deepEqual(await after('defineLateModule()'), ['moduleStarted late']);
});

test('routes follow history, the hash and the back button, once each', async (context) => {
  const { page, after } = await open(context, '/users/J%C3%BCrgen');
  assert.equal((await after('start()')).at(-1), 'user Jürgen');
  assert.deepEqual(await after("navigate('/users/a%2Fb')"), ['user a/b']);
  assert.deepEqual(await after("navigate('#/users/2')"), ['user 2']);
  assert.deepEqual(await after("location.hash = '#/help'"), ['help']);
  assert.deepEqual(await after("history.pushState(null, '', '/')"), ['Start']);
  for (const expected of ['help', 'user 2', 'user a/b', 'user Jürgen']) {
    await page.goBack();
    assert.deepEqual(await after('0'), [expected]);
  }
  await page.goForward();
  assert.deepEqual(await after('0'), ['user a/b']);
});

for (const name of ['admin', 'report']) {
  test(`/${name} needs a yes, given while the user is still there`, async (context) => {
    const { after } = await open(context, '/nowhere');
    await after('start()');
    const visit = `navigate('/nowhere'), navigate('/${name}')`;
    assert.deepEqual(await after(`${visit}, allow(false)`), []);
    assert.deepEqual(await after(`${visit}, navigate('/nowhere'), allow(true)`), []);
    assert.deepEqual(await after(`${visit}, window.first = allow, ${visit}, first(true)`), []);
    assert.deepEqual(await after('allow(true)'), [name]);
  });
}

test('@Observe and @Watch work on Babel fields and modules', async (context) => {
  const { after } = await open(context, '/count');
  assert.equal((await after('start()')).at(-1), 'visits is 1');
  assert.deepEqual(await after("session.user.name = 'Ann'"), ['pages of shop: name is Ann']);
});

test('a guarded deep link waits for an async onStart', async (context) => {
  const { after } = await open(context, '/account');
  await after('window.loading = new Promise((resolve) => (window.loaded = resolve))');
  assert.deepEqual(await after('start()'), ['onStart']);
  assert.equal((await after('session.signedIn = true, loaded()')).at(-1), 'account');
});

test('a denied route runs on navigating to it again, after signing in', async (context) => {
  const { after } = await open(context, '/account');
  assert.notEqual((await after('start()')).at(-1), 'account');
  assert.deepEqual(await after("session.signedIn = true, navigate('/account')"), ['account']);
  assert.deepEqual(await after("navigate('/account')"), []);
});

test('the back button skips a page that redirected', async (context) => {
  const { page, after } = await open(context, '/users/1');
  await after('start()');
  for (const how of ['history', 'hash']) {
    assert.deepEqual(await after(`navigate('/moved/${how}')`), ['help']);
    await page.goBack();
    assert.deepEqual(await after('0'), ['user 1']);
  }
});
