import { now } from '../../core/call/clock.js';
import { noop } from '../../core/values.js';
import { setBackgroundTimer } from './timers.js';

/** How a lease is renewed. */
export interface Renewal {
  readonly ms: number;
  /** When the request that won it was sent, by `now()`. Redis counts from later. */
  readonly since: number;
  /** Says whether the lease was still held. */
  readonly renew: () => Promise<boolean>;
  readonly onError: (error: unknown) => void;
  /** Called if Redis says that it is gone, or once it may have run out unrenewed. */
  readonly onLost: () => void;
}

/** Renews a lease three times in each of its lengths. Returns the function that stops. */
export function keepRenewing({ ms, since, renew, onError, onLost }: Renewal): () => void {
  let stopRenewal = noop;
  let stopDeadline = noop;
  let stopped = false;
  const stop = (): void => {
    stopped = true;
    stopRenewal();
    stopDeadline();
  };
  const lose = (): void => {
    stop();
    onLost();
  };
  const holdFrom = (start: number): void => {
    stopDeadline();
    stopDeadline = setBackgroundTimer(lose, Math.max(start + ms - now(), 0));
  };
  const attempt = async (): Promise<void> => {
    const sentAt = now();
    stopRenewal = setBackgroundTimer(attempt, ms / 3);
    try {
      const held = await renew();
      if (stopped) return;
      if (held) holdFrom(sentAt);
      else lose();
    } catch (error) {
      if (!stopped) onError(error);
    }
  };
  holdFrom(since);
  // Winning it may have taken a good part of the lease.
  stopRenewal = setBackgroundTimer(attempt, Math.max(since + ms / 3 - now(), 0));
  return stop;
}
