import { misuse } from '../../../core/decorate/options.js';
import { READ } from '../scripts.js';
import { type Driver, type Emitter, listen, type SideConnection } from './driver.js';

type Reply = [error: Error | null, value: unknown];

/** A client or cluster of ioredis or iovalkey. */
export interface IoRedis extends Emitter {
  readonly isCluster?: boolean;
  readonly status: string;
  readonly options: { enableAutoPipelining?: boolean; scaleReads?: unknown; role?: string };
  readonly slots: string[][];
  readonly stream: { unref(): void };
  // Not `call`, whose command ioredis 4 loses when it pipelines.
  mget(keys: readonly string[]): Promise<(string | null)[]>;
  eval(operands: string[]): Promise<unknown>;
  pipeline(): { eval(operands: string[]): { exec(): Promise<Reply[]> } };
  nodes(role: 'master'): IoRedis[];
  duplicate(options: object): IoRedis;
  connect(): Promise<unknown>;
  subscribe(channel: string): Promise<unknown>;
  ping(): Promise<unknown>;
  disconnect(): void;
}

function sideConnectionTo(node: IoRedis): SideConnection {
  const own = node.duplicate({
    lazyConnect: true,
    retryStrategy: null,
    sentinelRetryStrategy: () => null,
    failoverDetector: false,
    enableAutoPipelining: false,
    disconnectTimeout: 0,
  });
  return {
    connect(onClose) {
      for (const event of ['error', 'close', 'end']) own.on(event, onClose);
      own.on('connect', () => own.stream.unref());
      return own.connect();
    },
    subscribe(channel, onMessage) {
      own.on('message', (_channel, message) => onMessage(message));
      return own.subscribe(channel);
    },
    ping: () => own.ping(),
    close: () => own.disconnect(),
  };
}

/** The driver for ioredis and iovalkey. */
export function ioRedisDriver(client: IoRedis): Driver {
  const { isCluster = false, options } = client;
  if (options.role === 'slave') {
    misuse(
      { label: 'redisStore' },
      "a client with role: 'slave' cannot write; pass one to the master",
    );
  }

  // Left to itself, a cluster would pick a script's pipeline by its text and not by its key.
  const needsOwnPipeline = isCluster && options.enableAutoPipelining;
  const evaluate: Driver['evaluate'] = async (script, keys, args) => {
    const operands = [script, String(keys.length), ...keys, ...args];
    if (!needsOwnPipeline) return client.eval(operands);
    const [[error, value]] = await client.pipeline().eval(operands).exec();
    if (error) throw error;
    return value;
  };
  const readsFromReplicas = isCluster && options.scaleReads !== 'master';

  return {
    isCluster,
    isOpen: () => client.status !== 'end',
    read: readsFromReplicas
      ? async (keys) => [(await evaluate(READ, keys, [])) as string | null]
      : (keys) => client.mget(keys),
    evaluate,
    masterOf: (slot) => client.slots[slot]?.[0],
    masters: () =>
      (isCluster ? client.nodes('master') : [client]).map(
        (node) => async () => sideConnectionTo(node),
      ),
    onEnd: (listener) => listen(client, ['end'], listener),
    onReconnect: (listener) => listen(client, ['reconnecting'], listener),
  };
}
