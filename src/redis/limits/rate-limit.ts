import { randomUUID } from 'node:crypto';
import type { Call } from '../../core/call/call.js';
import { now } from '../../core/call/clock.js';
import type { Turn } from '../../core/remote.js';
import { noop } from '../../core/values.js';
import type { StoreParts } from '../parts.js';
import type { Backend, StartRequest } from '../transport/backend.js';
import { closedError } from '../transport/errors.js';
import { pause } from '../transport/timers.js';

/** A waiter asks for an earlier start, which others may have given back, at most this often. */
const REBOOK_EVERY = 1000;

async function waitForStart(
  backend: Backend,
  request: StartRequest,
  call: Call,
  ms: number,
): Promise<void> {
  const interval = Math.max(request.per, REBOOK_EVERY);
  let start = now() + ms;
  while (start - now() > interval) {
    await pause(call, interval);
    if (!call.open || start <= now()) return;
    // If Redis fails, the booking stands.
    await backend.book(request, Infinity).then(([, left]) => (start = now() + left), noop);
  }
  if (start > now()) await pause(call, start - now());
}

/** Books the earliest start that the rate limit allows, and waits for it. */
export async function pace(
  store: StoreParts,
  turn: Turn,
  limit: number,
  per: number,
): Promise<number> {
  const { backend, names, releases } = store;
  const { call } = turn;
  // Each limit counts starts for itself, so that two of them in one namespace both hold.
  const key = `${names.family('rate', turn.namespace)}{${turn.digest}}:${limit}/${per}`;
  const request = { key, token: randomUUID(), limit, per: Math.ceil(per) };
  if (backend.closed) throw closedError();

  // Also after a command that timed out, which Redis may yet carry out.
  let mustCancel = true;
  call.addCleanUp(() => {
    if (mustCancel) releases.send(per, () => backend.cancelBooking(request)).catch(noop);
  });

  const [booked, wait] = await backend.book(request, turn.patience);
  if (booked) await waitForStart(backend, request, call, wait);
  mustCancel = false;
  return booked ? 0 : wait;
}
