import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

/** The one server that a worker can reach. A request stays open until the test answers it. */
async function startOrigin() {
  const responses = new Map();
  const arrivals = new EventEmitter();
  const server = createServer((request, response) => {
    responses.set(request.url.replace('/api/', ''), response);
    arrivals.emit('request');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const reached = async (id) => {
    while (!responses.has(id)) await once(arrivals, 'request');
  };
  return {
    port: server.address().port,
    seen: () => [...responses.keys()],
    reached,
    async answer(id, status = 200) {
      await reached(id);
      responses.get(id).writeHead(status).end(JSON.stringify(id));
    },
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}

const configOf = ({ date, flags }, port) => `
using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "internet", network = (allow = [])),
    (name = "origin", external = (address = "127.0.0.1:${port}", http = ())),
    (name = "main", worker = (
      modules = [(name = "worker.js", esModule = embed "worker.js")],
      compatibilityDate = "${date}",
      compatibilityFlags = ${JSON.stringify(flags)},
      globalOutbound = "origin",
    )),
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
);`;

/** Serves `worker.js` from a folder, on loopback. */
export async function startWorkerd(dir, compatibility) {
  const origin = await startOrigin();
  const config = join(dir, `${origin.port}.capnp`);
  writeFileSync(config, configOf(compatibility, origin.port));
  const binary = createRequire(config)('workerd').default;
  const child = spawn(binary, ['serve', config, '--control-fd=3', '--verbose'], {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  let log = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log += text));
  const closed = once(child, 'close');
  const [event] = await Promise.race([once(createInterface(child.stdio[3]), 'line'), closed]);
  if (typeof event !== 'string') {
    origin.close();
    throw new Error(`workerd did not start:\n${log}`);
  }

  async function ask(path, id = '', signal = undefined) {
    const url = `http://127.0.0.1:${JSON.parse(event).port}/${path}`;
    const response = await fetch(url, { method: 'POST', headers: { id }, body: id, signal });
    return response.ok ? response.json() : `status ${response.status}`;
  }
  return {
    origin,
    ask,
    async untilStat(member, name, count) {
      while ((await ask(`stats/${member}`))[name] !== count);
    },
    /** Gives all that it logged. */
    async stop() {
      child.kill('SIGKILL');
      await closed;
      origin.close();
      return log;
    },
  };
}
