import { misuse } from '../../core/decorate/options.js';
import { hasMethod, noop } from '../../core/values.js';

/** A connected client or cluster of node-redis or ioredis. */
export interface RedisClient {
  sendCommand(...args: never): unknown;
  duplicate(...args: never): unknown;
}

interface Emitter {
  on(event: string, listener: (...args: string[]) => void): unknown;
  off(event: string, listener: () => void): unknown;
}

interface IoRedis extends Emitter {
  readonly isCluster?: boolean;
  call(command: string, args: string[]): Promise<unknown>;
  nodes(role: 'master'): IoRedis[];
  duplicate(options: object): IoRedis;
  connect(): Promise<unknown>;
  subscribe(channel: string): Promise<unknown>;
  ping(): Promise<unknown>;
  disconnect(): void;
}

interface NodeRedis extends Emitter {
  readonly masters?: unknown[];
  readonly isOpen: boolean;
  sendCommand(...args: unknown[]): Promise<unknown>;
  nodeClient(node: unknown): NodeRedis | Promise<NodeRedis>;
  duplicate(): NodeRedis;
  connect(): Promise<unknown>;
  subscribe(channel: string, listener: (message: string) => void): Promise<unknown>;
  ping(): Promise<unknown>;
  destroy?(): void;
  disconnect(): Promise<void>;
}

/** A connection of the store's own, for pub/sub. */
export interface Subscriber extends Emitter {
  start(channel: string, onMessage: (message: string) => void): Promise<unknown>;
  ping(): Promise<unknown>;
  stop(): void;
}

/** The little that differs between the two clients. */
export interface Driver {
  readonly client: Emitter;
  readonly isCluster: boolean;
  /** `key` routes the command in a cluster. */
  send(key: string, command: string, args: string[]): Promise<unknown>;
  /** A cluster passes each message to all its nodes, so any one of them will do. */
  createSubscriber(): Promise<Subscriber>;
}

function anyOf<T>(items: T[]): T {
  return items[Math.floor(Math.random() * items.length)];
}

function subscriberOn(
  connection: IoRedis | NodeRedis,
  { start, stop }: Pick<Subscriber, 'start' | 'stop'>,
): Subscriber {
  return {
    on: (event, listener) => connection.on(event, listener),
    off: (event, listener) => connection.off(event, listener),
    ping: () => connection.ping(),
    start,
    stop,
  };
}

function ioRedisDriver(client: IoRedis): Driver {
  const { isCluster = false } = client;
  return {
    client,
    isCluster,
    send: (_key, command, args) => client.call(command, args),
    async createSubscriber() {
      const node = isCluster ? anyOf(client.nodes('master')) : client;
      const own = node.duplicate({ lazyConnect: true, retryStrategy: null });
      return subscriberOn(own, {
        start(channel, onMessage) {
          own.on('message', (_channel, message) => onMessage(message));
          return own.connect().then(() => own.subscribe(channel));
        },
        stop: () => own.disconnect(),
      });
    },
  };
}

/** The user's client may be set to answer with buffers. */
const PLAIN_REPLIES = { typeMapping: {} };

function nodeRedisDriver(client: NodeRedis): Driver {
  const isCluster = hasMethod(client, 'nodeClient');
  return {
    client,
    isCluster,
    send: (key, command, args) =>
      isCluster
        ? client.sendCommand(key, false, [command, ...args], PLAIN_REPLIES)
        : client.sendCommand([command, ...args], PLAIN_REPLIES),
    async createSubscriber() {
      const node = isCluster ? await client.nodeClient(anyOf(client.masters!)) : client;
      const own = node.duplicate();
      return subscriberOn(own, {
        start: (channel, onMessage) => own.connect().then(() => own.subscribe(channel, onMessage)),
        stop() {
          if (own.isOpen && own.destroy) own.destroy();
          else if (own.isOpen) own.disconnect().catch(noop);
        },
      });
    },
  };
}

/** Tells the two clients apart by shape, so that bedeck depends on neither. */
export function driverFor(client: RedisClient): Driver {
  const usable = ['sendCommand', 'duplicate', 'on'].every((name) => hasMethod(client, name));
  if (!usable || hasMethod(client, 'getMasterNode')) {
    misuse({ label: 'redisStore' }, 'pass a connected client or cluster of node-redis or ioredis');
  }
  return hasMethod(client, 'defineCommand')
    ? ioRedisDriver(client as unknown as IoRedis)
    : nodeRedisDriver(client as unknown as NodeRedis);
}
