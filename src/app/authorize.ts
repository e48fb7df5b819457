import { isThenable } from '../core/values.js';

interface Handlers {
  /** `auth` has returned or thrown, and its promise has settled. It may still call `allow`. */
  onReturn(): void;
  onAllow(): void;
  onError(error: unknown): void;
}

/** Waits for a clear yes: nothing but `true` by the time `auth` has returned, or first after it. */
export function authorize(
  auth: (allow: (yes: unknown) => void) => unknown,
  { onReturn, onAllow, onError }: Handlers,
): void {
  const answers: unknown[] = [];
  let hasReturned = false;
  const allow = (yes: unknown): void => {
    answers.push(yes);
    if (hasReturned && answers.length === 1 && yes === true) onAllow();
  };
  const conclude = (result: unknown): void => {
    if (typeof result === 'boolean') answers.push(result);
    hasReturned = true;
    onReturn();
    if (answers.length && answers.every((yes) => yes === true)) onAllow();
  };
  const fail = (error: unknown): void => {
    onReturn();
    onError(error);
  };

  try {
    const result = auth(allow);
    if (isThenable(result)) result.then(conclude, fail);
    else conclude(result);
  } catch (error) {
    fail(error);
  }
}
