import type { Invoke, Layer } from '../decorate/layer.js';
import type { Run } from './run.js';
import { shared } from '../shared.js';
import type { Fn } from '../types.js';

/** What the user's code that is running right now was called for. */
interface Frame {
  /** `null` in a decorated call that nothing can give up on; `undefined` outside any. */
  run: Run | null | undefined;
  /** Set while a foreign wrapper runs: the layer beneath it, which carries `run` on. */
  expected: Layer | undefined;
}

export const frame: Frame = /* @__PURE__ */ shared<Frame>('frame.2', () => ({
  run: undefined,
  expected: undefined,
}));

/** An `Invoke` that does nothing but call the user's function. */
interface DirectInvoke extends Invoke {
  fn?: Fn;
}

/** The user's function, if calling that is all that `invoke` does. */
export function functionOf(invoke: DirectInvoke): Fn | undefined {
  return invoke.fn;
}

/** The way to call the user's code as part of a run. */
export function invokeOf(fn: Fn): Invoke {
  const invoke: DirectInvoke = (self, args, run) => {
    const outer = frame.run;
    frame.run = run ?? null;
    try {
      // An engine can inline a call only if it knows the number of arguments.
      if (args.length === 1) return Reflect.apply(fn, self, [args[0]]);
      if (args.length === 2) return Reflect.apply(fn, self, [args[0], args[1]]);
      return Reflect.apply(fn, self, args);
    } finally {
      frame.run = outer;
    }
  };
  invoke.fn = fn;
  return invoke;
}

/** Calls `invoke` while `layer` is the one that carries the frame's run on. */
export function expecting(layer: Layer | undefined, invoke: Invoke): Invoke {
  return (self, args, run) => {
    const outer = frame.expected;
    frame.expected = layer;
    try {
      return invoke(self, args, run);
    } finally {
      frame.expected = outer;
    }
  };
}
