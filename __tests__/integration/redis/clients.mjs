import { fork } from 'node:child_process';
import { once } from 'node:events';
import { HOST } from './servers.mjs';

/** A connected client, and the way to end it. */
export async function connect({ library, port, clustered }) {
  if (library === 'ioredis') {
    const { Redis, Cluster } = await import('ioredis');
    const client = clustered ? new Cluster([{ host: HOST, port }]) : new Redis(port, HOST);
    await once(client, 'ready');
    client.on('error', () => {});
    return { client, end: () => client.disconnect() };
  }
  const { createClient, createCluster } = await import('redis');
  const url = `redis://${HOST}:${port}`;
  const client = clustered ? createCluster({ rootNodes: [{ url }] }) : createClient({ url });
  await client.on('error', () => {}).connect();
  return { client, end: () => client.destroy() };
}

/** A child process that runs worker.mjs. */
export async function startWorker(target) {
  const child = fork(new URL('worker.mjs', import.meta.url), [JSON.stringify(target)], {
    execArgv: [],
  });
  const answers = new Map();
  await once(child, 'message');
  child.on('message', ({ id, value, error }) =>
    answers.get(id)(error ? Promise.reject(new Error(error)) : value),
  );
  return {
    ask: (command, ...args) =>
      new Promise((resolve) => {
        child.send({ id: answers.size, command, args });
        answers.set(answers.size, resolve);
      }),
    signal: (name) => child.kill(name),
    /** Resolves once the process has ended by itself, which it does only if nothing lingers. */
    leave: () => (child.disconnect(), once(child, 'exit')),
  };
}
