import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Transform } from 'node:stream';
import { HOST, startRedis, until } from './servers.mjs';

async function listen(server) {
  await once(server.listen(0, HOST), 'listening');
  return server.address().port;
}

/** A way to a server that carries `bytesPerMs` in each direction of each connection. */
export async function startSlowLink(target, bytesPerMs) {
  const slowly = () =>
    new Transform({
      transform(chunk, _encoding, pass) {
        const ms = Math.floor(chunk.length / bytesPerMs);
        if (ms) sleep(ms).then(() => pass(null, chunk));
        else pass(null, chunk);
      },
    });
  const sockets = [];
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: target.port, host: HOST, noDelay: true });
    near.pipe(slowly()).pipe(far).pipe(slowly()).pipe(near);
    for (const socket of [near, far]) sockets.push(socket.on('error', () => {}));
  });
  const stop = () => {
    for (const socket of sockets) socket.destroy();
    server.close();
  };
  return { port: await listen(server), stop };
}

/** A master with one replica, and a Sentinel that knows them as `main`. */
export async function startSentinel() {
  const [master, replica] = [await startRedis(), await startRedis()];
  master.cli('config', 'set', 'repl-diskless-sync-delay', 0);
  replica.cli('replicaof', HOST, master.port);
  await until(() => replica.cli('info', 'replication').includes('master_link_status:up'));

  const placeholder = createServer();
  const port = await listen(placeholder);
  await once(placeholder.close(), 'close');
  const dir = mkdtempSync(join(tmpdir(), 'bedeck-sentinel-'));
  const file = join(dir, 'sentinel.conf');
  const settings = [
    `port ${port}`,
    `bind ${HOST}`,
    `sentinel monitor main ${HOST} ${master.port} 1`,
    'sentinel down-after-milliseconds main 1000',
    'sentinel failover-timeout main 2000',
  ];
  writeFileSync(file, settings.join('\n'));
  const child = spawn('redis-server', [file, '--sentinel'], { cwd: dir });
  let log = '';
  child.stdout.on('data', (text) => (log += text));
  await until(() => log.includes('+slave'));
  return {
    port,
    master,
    replica,
    async stop() {
      child.kill('SIGKILL');
      await Promise.all([once(child, 'exit'), master.stop(), replica.stop()]);
      rmSync(dir, { recursive: true });
    },
  };
}

const idOf = (node) => node.cli('cluster', 'myid');

/** Begins to move the slot of a key to another node. Returns the function that completes the move. */
export function beginMovingSlot({ nodes }, key) {
  const slot = nodes[0].cli('cluster', 'keyslot', key);
  const source = nodes.find((node) => !node.cli('exists', key).startsWith('MOVED'));
  const target = nodes.find((node) => node !== source);
  target.cli('cluster', 'setslot', slot, 'importing', idOf(source));
  source.cli('cluster', 'setslot', slot, 'migrating', idOf(target));
  return () => {
    const keys = source.cli('cluster', 'getkeysinslot', slot, 100).split('\n').filter(Boolean);
    if (keys.length) source.cli('migrate', HOST, target.port, '', 0, 5000, 'keys', ...keys);
    for (const node of [target, source]) node.cli('cluster', 'setslot', slot, 'node', idOf(target));
  };
}

/** Takes a node out of its cluster and gives its slots to another. Its connections stay open. */
export async function removeNode({ nodes }, leaving) {
  const id = idOf(leaving);
  const ranges = /myself.* connected (.*)/.exec(leaving.cli('cluster', 'nodes'))[1].split(/[ -]/);
  const staying = nodes.filter((node) => node !== leaving);
  leaving.cli('flushall');
  leaving.cli('cluster', 'reset');
  for (const node of staying) node.cli('cluster', 'forget', id);
  staying[0].cli('cluster', 'addslotsrange', ...ranges);
  await until(() => staying.every((node) => node.cli('cluster', 'info').includes('state:ok')));
}

/** Gives each master of a cluster a replica. */
export async function addReplicas({ nodes }) {
  const replicas = [];
  for (const master of nodes) {
    const replica = await startRedis({ clustered: true });
    const [, busPort] = master.cli('config', 'get', 'cluster-port').split('\n');
    master.cli('config', 'set', 'repl-diskless-sync-delay', 0);
    replica.cli('cluster', 'meet', HOST, master.port, busPort);
    await until(() => replica.cli('cluster', 'replicate', idOf(master)) === 'OK');
    replicas.push(replica);
  }
  const isListed = ({ port }) => nodes.every((node) => node.cli('cluster', 'slots').includes(port));
  // A replica is listed once it has had a write.
  await until(() => nodes.map((node) => node.cli('flushall')) && replicas.every(isListed));
  await until(() => replicas.every((node) => node.cli('cluster', 'info').includes('state:ok')));
  return replicas;
}
