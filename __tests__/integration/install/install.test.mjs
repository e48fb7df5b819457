import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { installHost, root } from '../host.mjs';

const MAJORS = [20, 22, 24];
const { peerDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const peers = Object.entries(peerDependencies).map(([name, range]) => `${name}@${range}`);
const binary = `node-${process.platform === 'darwin' ? 'bin-darwin' : process.platform}-${process.arch}`;

let host;
before(() => {
  const nodes = MAJORS.map((major) => `node${major}@npm:${binary}@${major}`);
  host = installHost('__tests__/integration/install/host', '--no-bin-links', ...nodes);
});
after(() => host.remove());

const node = (major, ...args) => host.run(`node_modules/node${major}/bin/node`, ...args).trim();

for (const [entry, peer] of Object.entries({
  rxjs: 'rxjs',
  translate: 'i18next',
  contract: 'optimal',
  otel: '@opentelemetry/api',
})) {
  test(`without its peer, bedeck/${entry} names ${peer}`, () => {
    const named = new RegExp(`Cannot find \\w+ '${peer}'`);
    assert.throws(() => node(20, '-e', `require('bedeck/${entry}')`), named);
    assert.throws(() => node(20, '-e', `import('bedeck/${entry}')`), named);
  });
}

for (const [source, packages] of [
  ['the tarball', peers],
  ['a git URL', [`git+${pathToFileURL(root)}`]],
]) {
  describe(`from ${source}`, () => {
    before(() => host.run('npm', 'install', '--prefer-offline', '--no-bin-links', ...packages));

    for (const major of MAJORS) {
      test(`on Node ${major}, through import, require and Jest`, () => {
        assert.match(node(major, '--version'), new RegExp(`^v${major}\\.`));
        assert.deepEqual([node(major, 'import.mjs'), node(major, 'require.cjs')], ['used', 'used']);
        const report = JSON.parse(node(major, 'node_modules/jest/bin/jest.js', '--json'));
        assert.deepEqual([report.numPassedTests, report.numFailedTests], [2, 0]);
      });

      test(`on Node ${major}, both builds and a second reflect-metadata act as one`, () => {
        for (const copy of ['old-reflect-metadata', 'other-reflect-metadata']) {
          for (const when of ['before', 'between'])
            assert.equal(node(major, 'both.mjs', copy, when), 'one');
        }
      });
    }
  });
}
