import assert from 'node:assert/strict';
import {
  Abortable,
  CircuitBreaker,
  CircuitOpenError,
  currentSignal,
  Fallback,
  Hedge,
  RateLimit,
  RateLimitError,
  Retry,
  Timeout,
  TimeoutError,
} from 'bedeck';
import { test } from './support.js';

test('@Fallback answers once @Retry has run out of attempts that @Timeout aborted', async () => {
  const signals: AbortSignal[] = [];
  class Api {
    @Fallback((error) => error)
    @Retry({ attempts: 2, delay: 1 })
    @Timeout(1)
    hang(): Promise<unknown> {
      signals.push(currentSignal());
      return new Promise(() => {});
    }
  }
  assert.ok((await new Api().hang()) instanceof TimeoutError);
  assert.deepEqual(
    signals.map(({ aborted }) => aborted),
    [true, true],
  );
});

test('@CircuitBreaker opens after a failure, which passes through as it is', async () => {
  const failure = new Error('down');
  class Api {
    @CircuitBreaker({ failures: 1, resetAfter: 3_600_000 }) static async call() {
      throw failure;
    }
  }
  await assert.rejects(Api.call(), (error) => error === failure);
  await assert.rejects(Api.call(), CircuitOpenError);
});

test('@RateLimit refuses a call over the limit, with an error whose name is stable', async () => {
  class Api {
    @RateLimit({ limit: 1, per: 3_600_000, onLimit: 'reject' }) async call() {
      return 'done';
    }
  }
  const api = new Api();
  assert.equal(await api.call(), 'done');
  await assert.rejects(api.call(), RateLimitError);
  await assert.rejects(api.call(), { name: 'RateLimitError' });
});

test('@Abortable lets a caller give up, and @Hedge answers with the first run to succeed', async () => {
  class Api {
    runs = 0;
    @Abortable hang(_signal: AbortSignal) {
      return new Promise(() => {});
    }
    @Hedge(1) second(): Promise<number> {
      return ++this.runs > 1 ? Promise.resolve(this.runs) : new Promise(() => {});
    }
  }
  const [api, caller] = [new Api(), new AbortController()];
  const call = api.hang(caller.signal);
  caller.abort();
  await assert.rejects(call, { name: 'AbortError' });
  assert.equal(await api.second(), 2);
});
