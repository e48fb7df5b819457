import { misuse } from '../../../core/decorate/options.js';
import { hasMethod, noop } from '../../../core/values.js';
import { type Driver, type Emitter, listen, type SideConnection } from './driver.js';

/** A client, cluster or Sentinel client of node-redis. */
export interface NodeRedis extends Emitter {
  readonly isOpen?: boolean;
  readonly options?: { legacyMode?: boolean; socket?: object };
  /** Only here do all three kinds show their `keyPrefix`, which `sendCommand` does not apply. */
  readonly _keyPrefix?: string | Buffer;
  readonly commandOptions?: object;
  readonly slots?: { master: { address: string } }[];
  readonly masters?: unknown[];
  sendCommand(...args: unknown[]): Promise<unknown>;
  nodeClient(node: unknown): NodeRedis | Promise<NodeRedis>;
  /** The one way to a Sentinel client's connection to its master. */
  _execute<T>(isReadonly: false, use: (master: NodeRedis) => Promise<T>): Promise<T>;
  duplicate(overrides: object): NodeRedis;
  connect(): Promise<unknown>;
  subscribe(channel: string, listener: (message: string) => void): Promise<unknown>;
  ping(): Promise<unknown>;
  unref?(): void;
  destroy?(): void;
  disconnect(): Promise<void>;
}

/** The user's client may be set to answer with buffers. */
const PLAIN_REPLIES = { typeMapping: {} };

function asTexts(reply: unknown): (string | null)[] {
  return (reply as (string | Buffer | null)[]).map((text) => text?.toString() ?? null);
}

async function sideConnectionTo(node: NodeRedis): Promise<SideConnection> {
  const reconnectStrategy = (): Error => new Error('the connection was closed');
  const own = node.duplicate({ socket: { ...node.options?.socket, reconnectStrategy } });
  let hasSocket = false;
  let closed = false;
  // Destroyed before it has its socket, the client would open that socket and never close it.
  const destroyIfClosed = (): void => {
    if (!closed || !hasSocket || !own.isOpen) return;
    if (own.destroy) own.destroy();
    else own.disconnect().catch(noop);
  };
  return {
    connect(onClose) {
      for (const event of ['error', 'end']) own.on(event, onClose);
      own.on('connect', () => {
        hasSocket = true;
        queueMicrotask(destroyIfClosed);
      });
      own.unref?.();
      return own.connect();
    },
    subscribe: (channel, onMessage) => own.subscribe(channel, onMessage),
    ping: () => own.ping(),
    close() {
      closed = true;
      destroyIfClosed();
    },
  };
}

/**
 * The way to a Sentinel client's master, for one use after another. In node-redis 5, two uses that
 * begin together each take a connection from its pool: the second is overtaken by later ones, or
 * never gives its connection back. One that begins after another has its connection shares that.
 */
function inTurn(sentinel: NodeRedis): <T>(use: (master: NodeRedis) => Promise<T>) => Promise<T> {
  let last = Promise.resolve();
  return (use) => {
    const previous = last;
    let letNext = noop;
    last = new Promise((resolve) => (letNext = resolve));
    const outcome = previous.then(() =>
      sentinel._execute(false, (master) => {
        letNext();
        return use(master);
      }),
    );
    outcome.catch(letNext);
    return outcome;
  };
}

/** The driver for node-redis. */
export function nodeRedisDriver(client: NodeRedis): Driver {
  if (client.options?.legacyMode) {
    misuse(
      { label: 'redisStore' },
      'a client in legacyMode gives no promises; pass client.duplicate({ legacyMode: false }), connected',
    );
  }
  const isCluster = hasMethod(client, 'nodeClient');
  const isSentinel = hasMethod(client, 'getMasterNode');
  const keyPrefix = String(client._keyPrefix ?? '');
  const withMaster = inTurn(client);

  const prefixed = (keys: readonly string[]): string[] => keys.map((key) => keyPrefix + key);

  /** `key` picks the node in a cluster. */
  function send(key: string, words: string[], options?: object): Promise<unknown> {
    if (isCluster) return client.sendCommand(keyPrefix + key, false, words, options);
    if (!isSentinel) return client.sendCommand(words, options);
    return withMaster((master) =>
      master.sendCommand(words, { ...client.commandOptions, ...options }),
    );
  }

  return {
    isCluster,
    isOpen: () => client.isOpen !== false,
    // Passing `PLAIN_REPLIES` would make a hit a sixth slower than converting the reply does.
    read: (keys) => send(keys[0], ['MGET', ...prefixed(keys)]).then(asTexts),
    evaluate: (script, keys, args) =>
      send(
        keys[0],
        ['EVAL', script, String(keys.length), ...prefixed(keys), ...args],
        PLAIN_REPLIES,
      ),
    masterOf: (slot) => client.slots?.[slot]?.master.address,
    masters() {
      if (isSentinel) return [() => withMaster(sideConnectionTo)];
      if (!isCluster) return [() => sideConnectionTo(client)];
      return client.masters!.map(
        (node) => async () => sideConnectionTo(await client.nodeClient(node)),
      );
    },
    onEnd: (listener) => listen(client, ['end', 'disconnect'], listener),
    onReconnect(listener) {
      if (!isSentinel) return listen(client, ['reconnecting'], listener);
      return listen(client, ['topology-change'], (event?: { type: string }) => {
        if (event?.type === 'MASTER_CHANGE') listener();
      });
    },
  };
}
