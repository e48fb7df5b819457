import { noop } from '../values.js';

/** `setTimeout` fires at once if asked to wait any longer. */
const MAX_DELAY = 2 ** 31 - 1;

// The time starts near zero, so that engines can keep it unboxed. With no date yet, it starts at the uptime.
const clock = { time: 0, date: Infinity, uptime: 0 };

/** The one clock, in whole milliseconds. It follows `Date.now` forward, and never goes back. */
export function now(): number {
  const date = Date.now();
  if (date !== clock.date) advanceTo(date);
  return clock.time;
}

function advanceTo(date: number): void {
  const previous = clock.uptime;
  clock.uptime = globalThis.performance?.now() ?? 0;
  // Once the date has been put back, only the uptime says how long it has been.
  const elapsed = date > clock.date ? date - clock.date : Math.floor(clock.uptime - previous);
  clock.time += Math.max(elapsed, 0);
  clock.date = date;
}

/** Calls back after any delay, or for `Infinity` never. Returns the function that cancels. */
export function setTimer(callback: () => void, ms: number): () => void {
  if (ms === Infinity) return noop;
  if (ms <= MAX_DELAY) {
    const timer = setTimeout(callback, ms);
    return () => clearTimeout(timer);
  }
  let cancel = setTimer(() => (cancel = setTimer(callback, ms - MAX_DELAY)), MAX_DELAY);
  return () => cancel();
}
