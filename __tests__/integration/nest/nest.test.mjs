import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { installHost, root } from '../host.mjs';
import { HOST, startRedis } from '../redis/servers.mjs';

const EXAMPLE = 'docs/examples/nest';
const CASES = join(root, '__tests__/integration/nest/cases');
const GUIDE = join(root, 'docs/nest.md');

/** Nest 11 projects are CommonJS and Nest 12 is ESM only, so each loads another build of bedeck. */
const VERSIONS = [
  { major: 11, type: 'commonjs', events: 3, schedule: 6 },
  { major: 12, type: 'module', events: 12, schedule: 12 },
];

const blocks = [
  ...readFileSync(GUIDE, 'utf8').matchAll(/(?:<!-- from (\S+) -->\s+)?```ts\n([^]*?)```/g),
].map(([, from, code]) => ({ from, code }));

/** Adds the cases to the host, and the guide's own modules, each named after its last class. */
function addSources(dir) {
  cpSync(CASES, join(dir, 'src/cases'), { recursive: true });
  cpSync(GUIDE, join(dir, 'guide.md'));
  mkdirSync(join(dir, 'src/guide'));
  for (const { code } of blocks.filter(({ from }) => !from)) {
    const [, name] = [...code.matchAll(/^export class (\w+)/gm)].at(-1);
    writeFileSync(join(dir, `src/guide/${name}.ts`), code, { flag: 'wx' });
  }
}

test('the guide quotes the example exactly', () => {
  const excerpts = blocks.filter(({ from }) => from);
  assert.ok(excerpts.some(({ from }) => from.endsWith('bedeck.filter.ts')));
  for (const { from, code } of excerpts) {
    assert.ok(readFileSync(join(root, from), 'utf8').includes(code), `${from} lacks:\n${code}`);
  }
});

for (const { major, type, events, schedule } of VERSIONS) {
  describe(`NestJS ${major}`, () => {
    let host;
    let redis;

    before(async () => {
      host = installHost(
        EXAMPLE,
        ...['common', 'core', 'platform-express', 'swagger'].map((n) => `@nestjs/${n}@^${major}`),
        `@nestjs/event-emitter@^${events}`,
        `@nestjs/schedule@^${schedule}`,
        'ioredis@^6',
      );
      host.run('npm', 'pkg', 'set', `type=${type}`);
      addSources(host.dir);
      host.run('npm', 'run', 'build');
      redis = await startRedis();
    });

    after(async () => {
      host?.remove();
      await redis?.stop();
    });

    test('is the version installed', (t) => {
      const manifest = join(host.dir, 'node_modules/@nestjs/core/package.json');
      const { version } = JSON.parse(readFileSync(manifest, 'utf8'));
      t.diagnostic(`@nestjs/core ${version}`);
      assert.equal(parseInt(version), major);
    });

    for (const file of readdirSync(CASES).filter((name) => name.endsWith('.spec.ts'))) {
      test(file, (t) => {
        const report = host.run(
          'env',
          `REDIS_URL=redis://${HOST}:${redis.port}`,
          process.execPath,
          '--test',
          '--test-timeout=120000',
          '--test-reporter=tap',
          `dist/cases/${file.replace(/ts$/, 'js')}`,
        );
        const count = (name) => Number(report.match(new RegExp(`^# ${name} (\\d+)$`, 'm'))[1]);
        t.diagnostic(`${count('pass')} passed`);
        assert.equal(count('pass'), count('tests'), report);
        // A file that declares no test is reported as one that passed, under its own name.
        assert.doesNotMatch(report, /^ok \d+ - .*\.spec\.js$/m);
      });
    }
  });
}
