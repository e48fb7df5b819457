import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const HOST = '127.0.0.1';

/** Resolves once `condition` holds. Other processes keep real time, so these tests must too. */
export async function until(condition, limit = 15_000) {
  const deadline = Date.now() + limit;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`Still false after ${limit} ms: ${condition}`);
    await sleep(10);
  }
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** A real redis-server on a free loopback port. */
export async function startRedis({ clustered = false } = {}) {
  const [port, busPort] = await freePorts(2);
  const dir = mkdtempSync(join(tmpdir(), 'bedeck-redis-'));
  const options = { port, dir, bind: HOST, save: '' };
  if (clustered) Object.assign(options, { 'cluster-enabled': 'yes', 'cluster-port': busPort });
  const args = Object.entries(options).flatMap(([name, value]) => [`--${name}`, String(value)]);
  let child;
  const server = {
    port,
    cli: (...words) =>
      execFileSync('redis-cli', ['-h', HOST, '-p', port, ...words].map(String), {
        encoding: 'utf8',
      }).trim(),
    async start() {
      child = spawn('redis-server', args, { stdio: ['ignore', 'pipe', 'inherit'] });
      let log = '';
      child.stdout.on('data', (text) => (log += text));
      await once(child, 'spawn');
      await until(() => /ready to accept/i.test(log));
    },
    signal: (name) => child.kill(name),
    async kill() {
      if (child.exitCode !== null || child.signalCode) return;
      child.kill('SIGKILL');
      await once(child, 'exit');
    },
    async stop() {
      await server.kill();
      rmSync(dir, { recursive: true });
    },
  };
  await server.start();
  return { ...server, nodes: [server] };
}

/** A Redis Cluster of three masters. */
export async function startCluster() {
  const nodes = [];
  for (let index = 0; index < 3; index++) nodes.push(await startRedis({ clustered: true }));
  const addresses = nodes.map(({ port }) => `${HOST}:${port}`);
  execFileSync('redis-cli', ['--cluster', 'create', ...addresses, '--cluster-yes']);
  await until(() => nodes.every((node) => node.cli('cluster', 'info').includes('state:ok')));
  return { ...nodes[0], nodes, stop: () => Promise.all(nodes.map((node) => node.stop())) };
}
