import { frame } from './frame.js';
import { Run } from './run.js';

/**
 * The `AbortSignal` of the running decorated method. It fires when a decorator above gives up on the
 * run. Call it before the method's first `await`.
 */
export function currentSignal(): AbortSignal {
  if (frame.run === undefined) {
    throw new Error(
      'currentSignal(): no decorated method is running. Call it in a method that has a bedeck ' +
        "decorator, before its first await, and not beneath another library's wrapper that awaits.",
    );
  }
  return (frame.run ??= new Run()).signal;
}
