import type { Layer } from './layer.js';
import type { Run } from './run.js';
import { shared } from './shared.js';
import type { Fn } from './types.js';

/** What the user's code that is running right now was called for. */
interface Frame {
  /** `null` in a decorated call that nothing can give up on; `undefined` outside any. */
  run: Run | null | undefined;
  /** Set while a foreign wrapper runs: the layer beneath it, which carries `run` on. */
  expected: Layer | undefined;
}

export const frame: Frame = /* @__PURE__ */ shared<Frame>('frame', () => ({
  run: undefined,
  expected: undefined,
}));

/** Calls the user's code as part of `run`. */
export function enter(
  run: Run | undefined,
  fn: Fn,
  self: unknown,
  args: unknown[],
  expected?: Layer,
): unknown {
  const outerRun = frame.run;
  const outerExpected = frame.expected;
  frame.run = run ?? null;
  frame.expected = expected;
  try {
    return Reflect.apply(fn, self, args);
  } finally {
    frame.run = outerRun;
    frame.expected = outerExpected;
  }
}
