import { setTimer } from '../../core/call/clock.js';
import { noop } from '../../core/values.js';

/** How a lease is kept up. */
export interface Upkeep {
  readonly ms: number;
  /** When the request that won it was sent, by `performance.now()`. Redis counts from later. */
  readonly since: number;
  /** Says whether the lease was still held. */
  readonly renew: () => Promise<boolean>;
  readonly onError: (error: unknown) => void;
  /** Called if Redis says that it is gone, or once it may have run out unrenewed. */
  readonly onLost: () => void;
}

/** Renews a lease three times in each of its lengths. Returns the function that stops. */
export function keepUp({ ms, since, renew, onError, onLost }: Upkeep): () => void {
  let stopRenewal = noop;
  let stopDeadline = noop;
  let stopped = false;
  const stop = (): void => {
    stopped = true;
    stopRenewal();
    stopDeadline();
  };
  const lose = (): void => (stop(), onLost());
  const holdFrom = (start: number): void => {
    stopDeadline();
    stopDeadline = setTimer(lose, Math.max(start + ms - performance.now(), 0));
  };
  const attempt = async (): Promise<void> => {
    const sent = performance.now();
    stopRenewal = setTimer(attempt, ms / 3);
    try {
      const held = await renew();
      if (stopped) return;
      if (held) holdFrom(sent);
      else lose();
    } catch (error) {
      if (!stopped) onError(error);
    }
  };
  holdFrom(since);
  stopRenewal = setTimer(attempt, ms / 3);
  return stop;
}
