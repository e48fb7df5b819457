import type { Run } from '../../core/call/run.js';
import { setTimer } from '../../core/call/clock.js';

/** A timer for upkeep, which does not keep the process alive. Returns the function that cancels. */
export function setBackgroundTimer(callback: () => void, ms: number): () => void {
  const timer = setTimeout(callback, Math.min(ms, 2 ** 31 - 1));
  // Where timers are a browser's, as under jsdom, they are plain numbers.
  timer.unref?.();
  return () => clearTimeout(timer);
}

/** Waits for `ms`, or until the run is given up on. `expose` is handed the way to end it early. */
export function pause(run: Run, ms: number, expose?: (resume: () => void) => void): Promise<void> {
  return new Promise((resolve) => {
    const { signal } = run;
    const resume = (): void => {
      stopTimer();
      signal.removeEventListener('abort', resume);
      resolve();
    };
    const stopTimer = setTimer(resume, ms);
    signal.addEventListener('abort', resume);
    expose?.(resume);
    if (signal.aborted) resume();
  });
}
