import { once } from 'node:events';
import { redisStore } from 'bedeck/redis';
import { HOST } from './servers.mjs';

export const IOREDIS = ['ioredis4', 'ioredis5', 'ioredis', 'iovalkey'];
export const NODE_REDIS = ['redis4', 'redis5', 'redis'];

/** A connected client of a package, and the way to end it. `kind` is `cluster` or `sentinel`, or none. */
export async function connectWith(library, { port, kind }, options = {}) {
  const imported = await import(library);
  const node = { host: HOST, port };
  if (IOREDIS.includes(library)) {
    const Redis = imported.default;
    const address = kind === 'sentinel' ? { sentinels: [node], name: 'main' } : node;
    const client =
      kind === 'cluster'
        ? new Redis.Cluster([node], options)
        : new Redis({ ...address, ...options });
    await once(client, 'ready');
    client.on('error', () => {});
    return { client, end: () => client.disconnect() };
  }
  const create = {
    cluster: () => imported.createCluster({ rootNodes: [{ socket: node }], ...options }),
    sentinel: () =>
      imported.createSentinel({ sentinelRootNodes: [node], name: 'main', ...options }),
    undefined: () => imported.createClient({ socket: node, ...options }),
  };
  const client = create[kind]().on('error', () => {});
  await client.connect();
  return { client, end: () => (client.destroy ? client.destroy() : client.disconnect()) };
}

/** Opens stores, each on a client of its own as if in another process, and closes them all. */
export class Stores {
  #opened = [];

  /** The timeout is generous unless a test is about it. */
  async open(library, target, { client: clientOptions, ...options } = {}) {
    const own = await connectWith(library, target, clientOptions);
    this.#opened.push(own);
    return (own.store = redisStore(own.client, { timeout: 5000, ...options }));
  }

  clientOf(store) {
    return this.#opened.find((each) => each.store === store).client;
  }

  async close() {
    for (const { store, end } of this.#opened.splice(0)) {
      await store?.close();
      await end();
    }
  }
}
