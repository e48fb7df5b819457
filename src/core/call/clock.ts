import { noop } from '../values.js';

/** `setTimeout` fires at once if asked to wait any longer. */
const MAX_DELAY = 2 ** 31 - 1;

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
