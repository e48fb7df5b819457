/** Callbacks, last added first. Most calls have one, for which an array would cost twice as much. */
export interface CallbackList {
  readonly callback: () => void;
  readonly rest: CallbackList | undefined;
}

export function callEach(list: CallbackList | undefined): void {
  for (let item = list; item; item = item.rest) item.callback();
}

export function without(
  list: CallbackList | undefined,
  callback: () => void,
): CallbackList | undefined {
  if (!list || list.callback === callback) return list?.rest;
  return { callback: list.callback, rest: without(list.rest, callback) };
}
