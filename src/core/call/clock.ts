import { noop } from '../values.js';

/** `setTimeout` fires at once if asked to wait any longer. */
const MAX_DELAY = 2 ** 31 - 1;

/** How far the date may fall behind the uptime unnoticed, as it does in a test that mocks only the date. */
const MAX_LAG = 60_000;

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
  const byDate = date - clock.date;
  const byUptime = Math.floor(clock.uptime - previous);
  // Once the date has been put back, only the uptime says how long it has been.
  const wasPutBack = byDate < 0 || byUptime - byDate > MAX_LAG;
  clock.time += Math.max(wasPutBack ? byUptime : byDate, 0);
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
