import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { installHost } from '../host.mjs';

let host;
before(() => (host = installHost('__tests__/integration/install/bundlers')));
after(() => host?.remove());

const node = (...args) => host.run(process.execPath, ...args).trim();

for (const bundler of ['esbuild', 'rollup', 'vite', 'webpack']) {
  for (const platform of ['browser', 'node']) {
    test(`${bundler}, for ${platform}, keeps what is imported and drops the rest`, () => {
      rmSync(join(host.dir, 'out'), { recursive: true, force: true });
      node('bundle.mjs', bundler, platform);
      assert.equal(node('out/app.cjs'), '1,1,admin');
      const code = readFileSync(join(host.dir, 'out/app.cjs'), 'utf8');
      const names = ['Memoize', 'CircuitBreaker', 'Debounce', 'Mutex', 'DIContainer'];
      const found = names.filter((name) => RegExp(`["']${name}["']`).test(code));
      assert.deepEqual(found, ['Memoize']);
    });
  }
}

for (const copy of ['reflect-metadata', 'old-reflect-metadata']) {
  test(`the bundlers' build shares metadata with ${copy}, whichever loads first`, () => {
    assert.equal(node('--conditions=module', 'beside.mjs', copy, 'bedeck'), 'kept');
    assert.equal(node('--conditions=module', 'beside.mjs', 'bedeck', copy), 'kept');
  });
}
