/** Messages by key, nested. An empty message is one that has yet to be translated. */
export interface Messages {
  [key: string]: unknown;
}

export const MAX_DEPTH = 100;
export const MAX_VALUES = 1_000_000;

export const TOO_DEEP = `it is nested more than ${MAX_DEPTH} levels deep; flatten its keys`;
export const TOO_MANY =
  'it has more than 1,000,000 values, counting each use of an anchor; split it into namespaces';

/** Throws if the messages are past a limit, as those with a cycle are. */
export function checkSize(messages: Messages): void {
  let values = 0;
  const visit = (value: unknown, depth: number): void => {
    if (++values > MAX_VALUES) throw new Error(TOO_MANY);
    if (typeof value !== 'object' || !value) return;
    if (depth > MAX_DEPTH) throw new Error(TOO_DEEP);
    for (const child of Object.values(value)) visit(child, depth + 1);
  };
  visit(messages, 1);
}
