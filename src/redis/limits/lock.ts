import { randomUUID } from 'node:crypto';
import { now } from '../../core/call/clock.js';
import { StoreError } from '../../core/errors/store.js';
import { report } from '../../core/events.js';
import type { Turn } from '../../core/remote.js';
import { noop } from '../../core/values.js';
import type { StoreParts } from '../parts.js';
import { messageOf } from '../transport/bus.js';
import { closedError } from '../transport/errors.js';
import { keepRenewing } from '../transport/lease.js';

/** Waits for one of `limit` places, and holds it until the call's work has really ended. */
export async function lock(store: StoreParts, turn: Turn, limit: number): Promise<number> {
  const { backend, bus, names, releases } = store;
  const { layer, call, lease } = turn;
  const key = `${names.family('lock', turn.namespace)}{${turn.digest}}`;
  const token = randomUUID();
  const request = { key, token, lease };
  const deadline = now() + turn.patience;
  const timeLeft = (): number => Math.max(deadline - now(), 0);
  const onError = (error: unknown): void => report(layer, call.self, error, 'store-error');

  if (backend.closed) throw closedError();
  let stopRenewing = noop;
  // Also after a command that timed out, which Redis may yet carry out.
  call.whenIdle(() => {
    stopRenewing();
    releases.send(lease, () => backend.leaveQueue(request, messageOf(token, key))).catch(onError);
  });

  let since = 0;
  const ask = (): Promise<[number, number]> => {
    since = now();
    // A call that never waits for a holder still waits for Redis's answer.
    return backend.joinQueue(request, turn.patience ? timeLeft() : Infinity);
  };
  let admitted = false;
  await bus.poll(backend.subscription, key, call, async () => {
    if (backend.closed) throw closedError();
    let [place, nextExpiry] = await ask();
    // An answer that was held up may speak of a lease that is nearly over.
    if (call.open && now() - since > lease / 2) [place, nextExpiry] = await ask();
    admitted = place < limit;
    // Asking renews the lease on the place in the queue.
    return admitted ? 0 : Math.min(nextExpiry + 1, lease / 3, timeLeft());
  });
  if (!admitted) return lease;

  const onLost = (): void => {
    const error = new StoreError(`${layer.label}: the lease on its lock was lost.`);
    onError(error);
    call.abort(error);
  };
  const renew = (): Promise<boolean> => backend.stayInQueue(request);
  stopRenewing = keepRenewing({ ms: lease, since, renew, onError, onLost });
  return 0;
}
