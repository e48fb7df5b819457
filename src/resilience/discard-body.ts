import { singleUseKind } from '../core/call/single-use.js';
import { noop, propertyOf } from '../core/values.js';

interface NodeStream {
  readableFlowing?: boolean | null;
  on?(event: 'error', listener: () => void): unknown;
  destroy?(): unknown;
}

function discard(body: unknown): void {
  const kind = singleUseKind(body);
  if (kind === 'web stream') {
    // It refuses if somebody is reading it.
    (body as ReadableStream).cancel().catch(noop);
  } else if (kind === 'stream' && !(body as NodeStream).readableFlowing) {
    (body as NodeStream).on?.('error', noop);
    (body as NodeStream).destroy?.();
  }
}

/** Closes the unread body of a response, or the stream on an error of axios, as that holds a connection. */
export function discardBody(failure: unknown): void {
  const response = propertyOf(failure, 'response') ?? failure;
  [failure, propertyOf(failure, 'body'), propertyOf(response, 'data')].forEach(discard);
}
