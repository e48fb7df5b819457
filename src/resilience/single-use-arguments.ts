import { singleUseKind } from '../core/call/single-use.js';
import type { Layer } from '../core/decorate/layer.js';
import { hasMethod } from '../core/values.js';
import { warn } from '../core/warnings.js';
import { shapeOf } from '../keys/shapes.js';

/** So many objects in the arguments are looked at, the nearest first. */
const MAX_OBJECTS = 200;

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

/** Whether a value has been read from. An iterator does not say, nor does an old stream such as form-data. */
function isUsed(value: object): boolean | undefined {
  const kind = singleUseKind(value);
  if (kind === 'iterator') return undefined;
  if (kind === 'body') return (value as Request).bodyUsed;
  if (kind === 'web stream') return isDisturbed(value as ReadableStream);
  if (!hasMethod(value, 'read')) return undefined;
  const { readableDidRead, readableFlowing, destroyed } = value as NodeStream;
  return !!(readableDidRead || readableFlowing || destroyed);
}

function isData(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** The values in an array or in an object's data fields. A service or a connection is not looked into. */
function contentOf(value: object, isArgument: boolean): unknown[] {
  if (Array.isArray(value)) return value.slice(0, MAX_OBJECTS);
  const shape = shapeOf(value);
  if (shape !== 'Object' && shape !== 'Fields' && !(isArgument && shape === 'Identity')) return [];
  return Object.keys(value).map((name) => Object.getOwnPropertyDescriptor(value, name)!.value);
}

/** The arguments that a run could use up: iterators, unread streams and requests with a body. */
export function singleUseArguments(args: unknown[]): object[] {
  const found: object[] = [];
  const objects = args.filter(isData);
  // The loop also visits what is added to the list.
  for (const value of objects) {
    if (singleUseKind(value)) {
      const hasBody = !('bodyUsed' in value) || (value as Request).body !== null;
      if (hasBody && !isUsed(value)) found.push(value);
    } else if (objects.length < MAX_OBJECTS) {
      const inner = contentOf(value, args.includes(value)).filter(isData);
      objects.push(...inner.slice(0, MAX_OBJECTS - objects.length));
    }
  }
  return found;
}

/** Whether a run may have used up one of them, so that another would get less. If so, it warns. */
export function areUsedUp(layer: Layer, values: object[], finished = true): boolean {
  if (!values.some((value) => !finished || (isUsed(value) ?? true))) return false;
  const problem = 'a call ran only once, as an argument is a stream, an iterator or a request body';
  warn(layer, 'used up', `${problem}; pass its content, or a function that makes it anew`);
  return true;
}
