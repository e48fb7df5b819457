import { randomUUID } from 'node:crypto';
import { StoreError } from '../../core/errors/store.js';
import { report } from '../../core/events.js';
import type { Turn } from '../../core/remote.js';
import { noop } from '../../core/values.js';
import { pause } from '../transport/bus.js';
import { keepUp } from '../transport/lease.js';
import type { Link } from '../link.js';
import { leaseKey } from '../names.js';
import { BOOK, LEAVE, LINE_UP } from '../scripts.js';

function keyOf({ names }: Link, kind: 'lock' | 'rate', { namespace, digest }: Turn): string {
  return `${names.family(kind, namespace)}{${digest}}`;
}

/** Reports a failure of Redis, and then fails the call with it. */
export function failClosed({ layer, call: { self } }: Turn, error: unknown): never {
  report(layer, self, error, 'store-error');
  throw error;
}

/** Waits for one of `limit` places, and holds it until the call's work has really ended. */
export async function lock(link: Link, turn: Turn, limit: number): Promise<number> {
  const { connection, bus } = link;
  const { layer, call } = turn;
  const { self } = call;
  const key = keyOf(link, 'lock', turn);
  const keys = [key, leaseKey(key)];
  const token = randomUUID();
  const ms = turn.lease;
  const deadline = performance.now() + turn.patience;
  const onError = (error: unknown): void => report(layer, self, error, 'store-error');
  const lineUp = async (join: 0 | 1): Promise<number[]> =>
    (await connection.evaluate<number[]>(LINE_UP, keys, token, ms, join)).map(Number);

  connection.ensureUsable(key);
  let stopUpkeep = noop;
  // Also after a command that timed out, which Redis may yet carry out.
  call.whenIdle(() => {
    stopUpkeep();
    connection
      .release(ms, () => connection.evaluate(LEAVE, keys, token, bus.channel, `${token} ${key}`))
      .catch(onError);
  });

  let since = 0;
  let admitted = false;
  await bus.poll(key, call, async () => {
    connection.ensureUsable(key);
    since = performance.now();
    const [place, nextExpiry] = await lineUp(1);
    admitted = place < limit;
    // Asking renews the lease on the place in the line.
    return admitted
      ? 0
      : Math.min(nextExpiry + 1, ms / 3, Math.max(deadline - performance.now(), 0));
  });
  if (!admitted) return ms;

  const onLost = (): void => {
    const error = new StoreError(`${layer.label}: the lease on its lock was lost.`);
    onError(error);
    call.abort(error);
  };
  const renew = async (): Promise<boolean> => (await lineUp(0))[0] >= 0;
  stopUpkeep = keepUp({ ms, since, renew, onError, onLost });
  return 0;
}

/** Books the earliest start that the rate limit allows, and waits for it. */
export async function pace(link: Link, turn: Turn, limit: number, per: number): Promise<number> {
  const { call, patience } = turn;
  const longest = patience === Infinity ? -1 : patience;
  const keys = [keyOf(link, 'rate', turn)];
  link.connection.ensureUsable(keys[0]);
  const reply = await link.connection.evaluate<number[]>(
    BOOK,
    keys,
    limit,
    Math.ceil(per),
    longest,
  );
  const [booked, wait] = reply.map(Number);
  if (!booked) return wait;
  if (wait) await pause(call, wait);
  return 0;
}
