const errors = /* @__PURE__ */ new WeakSet<object>();

/** Marks the error of a call that a queue or a limit did not let run. */
export function markRefusal(error: Error): Error {
  errors.add(error);
  return error;
}

/** Whether an error was marked by `markRefusal`. */
export function isRefusal(error: unknown): boolean {
  return errors.has(error as object);
}
