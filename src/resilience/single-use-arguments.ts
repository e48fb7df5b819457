import { singleUseKind } from '../core/call/single-use.js';
import type { Layer } from '../core/decorate/layer.js';
import { isPlainObject } from '../core/values.js';
import { warn } from '../core/warnings.js';

/** How deep in plain objects they are looked for: `{ request: { body } }`. */
const MAX_DEPTH = 2;

interface NodeStream {
  readableDidRead?: boolean;
  readableFlowing?: boolean | null;
  destroyed?: boolean;
}

/** No property says whether a web stream was read, but a `Response` refuses one that was. */
function isDisturbed(stream: ReadableStream): boolean {
  try {
    return !new Response(stream);
  } catch {
    return true;
  }
}

/** Whether a value has been read from. An iterator does not say. */
function isUsed(value: object): boolean | undefined {
  const kind = singleUseKind(value);
  if (kind === 'iterator') return undefined;
  if (kind === 'body') return (value as Request).bodyUsed;
  if (kind === 'web stream') return isDisturbed(value as ReadableStream);
  const { readableDidRead, readableFlowing, destroyed } = value as NodeStream;
  return !!(readableDidRead || readableFlowing || destroyed);
}

function collect(values: unknown[], depth: number, found: object[]): object[] {
  for (const value of values) {
    if (typeof value !== 'object' || !value) continue;
    if (singleUseKind(value)) {
      const hasBody = !('bodyUsed' in value) || (value as Request).body !== null;
      if (hasBody && !isUsed(value)) found.push(value);
    } else if (depth < MAX_DEPTH && isPlainObject(value)) {
      const fields = Object.keys(value).map((name) =>
        Object.getOwnPropertyDescriptor(value, name)!,
      );
      collect(
        fields.map((field) => field.value as unknown),
        depth + 1,
        found,
      );
    }
  }
  return found;
}

/** The arguments that a run could use up: iterators, unread streams and requests with a body. */
export function singleUseArguments(args: unknown[]): object[] {
  return collect(args, 0, []);
}

/** Whether a run may have used up one of them, so that another would get less. If so, it warns. */
export function areUsedUp(layer: Layer, values: object[], finished = true): boolean {
  if (!values.some((value) => !finished || (isUsed(value) ?? true))) return false;
  const problem = 'a call ran only once, as an argument is a stream, an iterator or a request body';
  warn(layer, 'used up', `${problem}; pass its content, or a function that makes it anew`);
  return true;
}
