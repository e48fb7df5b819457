import assert from 'node:assert/strict';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { installHost, root } from '../host.mjs';
import { HOST, startRedis } from '../redis/servers.mjs';
import { startPostgres } from './postgres.mjs';

const EXAMPLE = 'docs/examples/nest';
const CASES = join(root, '__tests__/integration/nest-recipes/cases');

const VERSIONS = [
  { major: 11, type: 'commonjs', config: 4, graphql: 13 },
  { major: 12, type: 'module', config: 12, graphql: 14 },
];

const PACKAGES = [
  '@nestjs-cls/transactional@^3',
  '@nestjs-cls/transactional-adapter-typeorm@^1',
  'bson@^7',
  'graphql@^16',
  'ioredis@^6',
  'mercurius@^16',
  'nestjs-cls@^6',
  'pg@^8',
  'typeorm@^1',
];

let postgres;
let redis;
before(async () => {
  postgres = await startPostgres();
  redis = await startRedis();
});
after(async () => {
  postgres?.stop();
  await redis?.stop();
});

for (const { major, type, config, graphql } of VERSIONS) {
  describe(`the recipes on NestJS ${major}`, () => {
    let host;

    before(() => {
      const own = ['common', 'core', 'platform-express', 'platform-fastify', 'typeorm'];
      host = installHost(
        EXAMPLE,
        ...own.map((name) => `@nestjs/${name}@^${major}`),
        ...['graphql', 'mercurius'].map((name) => `@nestjs/${name}@^${graphql}`),
        `@nestjs/config@^${config}`,
        ...PACKAGES,
      );
      host.run('npm', 'pkg', 'set', `type=${type}`);
      cpSync(join(host.dir, 'recipes'), join(host.dir, 'src/recipes'), { recursive: true });
      cpSync(CASES, join(host.dir, 'src/cases'), { recursive: true });
      host.run('npm', 'run', 'build');
    });

    after(() => host?.remove());

    for (const file of readdirSync(CASES).filter((name) => name.endsWith('.spec.ts'))) {
      test(file, (t) => {
        const report = host.run(
          'env',
          `DATABASE_URL=${postgres.url}`,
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
