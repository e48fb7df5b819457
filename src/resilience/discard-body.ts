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

/** Closes the unread body of a response, by itself or on an error, as that holds its connection. */
export function discardBody(failure: unknown): void {
  for (const response of [failure, propertyOf(failure, 'response')]) {
    [response, propertyOf(response, 'body'), propertyOf(response, 'data')].forEach(discard);
  }
}
