import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

const HOST = '127.0.0.1';
/** Debian keeps the server's programs off the `PATH`, in a folder for each version. */
const DEBIAN = '/usr/lib/postgresql';

function findPrograms() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN) : [];
  const found = [
    ...process.env.PATH.split(delimiter),
    ...versions.map((version) => join(DEBIAN, version, 'bin')),
  ].find((dir) => existsSync(join(dir, 'pg_ctl')));
  if (!found) throw new Error("These tests need PostgreSQL: Debian's package, or pg_ctl on PATH.");
  return found;
}

/** PostgreSQL refuses to run as root. */
function serverUser() {
  if (process.getuid() !== 0) return { uid: process.getuid(), gid: process.getgid() };
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A real PostgreSQL on a free loopback port, with a data folder of its own. */
export async function startPostgres() {
  const [programs, user, port] = [findPrograms(), serverUser(), await freePort()];
  const dir = mkdtempSync(join(tmpdir(), 'bedeck-postgres-'));
  chownSync(dir, user.uid, user.gid);
  const run = (program, ...args) =>
    execFileSync(join(programs, program), ['-D', 'data', ...args], { cwd: dir, ...user });

  run('initdb', '--auth=trust', '--username=test', '--no-sync', '--no-locale');
  const options = `-h ${HOST} -p ${port} -c unix_socket_directories= -c fsync=off`;
  run('pg_ctl', '--wait', '--log=log', '-o', options, 'start');
  return {
    url: `postgres://test@${HOST}:${port}/postgres`,
    stop() {
      run('pg_ctl', '--wait', '--mode=immediate', 'stop');
      rmSync(dir, { recursive: true });
    },
  };
}
