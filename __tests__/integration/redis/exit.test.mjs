import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { after, before, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { startRedis } from './servers.mjs';

const program = fileURLToPath(new URL('exiting.mjs', import.meta.url));
let server;
before(async () => (server = await startRedis()));
after(() => server.stop());

for (const library of ['redis4', 'redis5', 'redis', 'ioredis']) {
  test(`${library}: the process exits after close() while it subscribes, and a quit during runs`, async () => {
    const args = [program, library, server.port];
    const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 30_000 });
    assert.equal(stdout, 'connections: 1\nanswered\n');
  });
}
