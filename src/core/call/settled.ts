import type { Pending } from '../state.js';

/** Resolves when all these calls have closed. Their promises are left alone, so no failure is hidden. */
export function whenClosed(calls: readonly Pending[]): Promise<void> {
  return new Promise((resolve) => {
    let left = calls.length;
    if (!left) resolve();
    // A moment later, so that those who wait for the last call itself hear of it first.
    for (const call of calls) call.addCleanUp(() => --left || resolve(Promise.resolve()));
  });
}
