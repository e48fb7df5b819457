import { once } from 'node:events';
import { createServer, get, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import axios from 'axios';
import { abortable, circuitBreaker, control, currentSignal, retry, timeout } from 'bedeck';
import * as undici from 'undici';
import { deferred, eventsDuring } from '../support';

interface Init {
  signal?: AbortSignal;
  body?: any;
}

let url: string;
/** The body of each request that arrived. */
let received: string[];
let answer: (response: ServerResponse) => void;

let server: Server;
const dispatcher = new undici.Agent();
const http = axios.create({ proxy: false });

// A server for each test, as a request that was aborted may still be on its way.
beforeEach(async () => {
  received = [];
  server = createServer((request, response) => {
    let body = '';
    request.on('data', (chunk) => (body += chunk));
    request.on('end', () => (received.push(body), answer(response)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
});
afterEach(async () => {
  server.close().closeAllConnections();
  await once(server, 'close');
});
afterAll(() => dispatcher.destroy());

/** Gives these answers in turn, and the last one from then on. */
function answerWith(...answers: [status: number, headers?: Record<string, string>][]): void {
  answer = (response) => {
    const [status, headers] = answers.length > 1 ? answers.shift() : answers[0];
    response.writeHead(status, headers).end();
  };
}

/** Answers nothing, and gives the response once a request has arrived. */
function hang(): Promise<ServerResponse> {
  const arrived = deferred<ServerResponse>();
  answer = arrived.resolve;
  return arrived.promise;
}

const POST = { method: 'POST', duplex: 'half' } as const;
const CLIENTS: Record<string, (init?: Init) => Promise<any>> = {
  fetch: (init) => fetch(url, { ...POST, ...init }),
  axios: ({ signal, body } = {}) => http.post(url, body, { signal }),
  'axios on fetch': ({ signal, body } = {}) => http.post(url, body, { signal, adapter: 'fetch' }),
  'undici.fetch': (init) => undici.fetch(url, { ...POST, dispatcher, ...init }),
  'undici.request': (init) => undici.request(url, { method: 'POST', dispatcher, ...init }),
};

const statusOf = (response: any): number => response.status ?? response.statusCode;
const whenResult = (response: unknown) => statusOf(response) >= 500;
/** axios rejects on a 503, and the others resolve. */
const statusFrom = (call: Promise<unknown>) => call.then(statusOf, statusOf);

describe.each(Object.entries(CLIENTS))('%s', (_, send) => {
  /** Starts a call, aborts it once the server has it, and gives what it rejects with. */
  async function cancel(call: (signal: AbortSignal) => Promise<unknown>, reason?: unknown) {
    const controller = new AbortController();
    const arrived = hang();
    const outcome = call(controller.signal).catch((error) => error);
    const closed = once(await arrived, 'close');
    controller.abort(reason);
    await closed;
    return outcome;
  }

  async function expectNoFailure(call: (init?: Init) => Promise<unknown>) {
    expect(control(call).stats()).toMatchObject({ retries: 0, open: 0 });
    answerWith([200]);
    expect(await statusFrom(call({}))).toBe(200);
    expect(received).toHaveLength(2);
  }

  const guard = (work: typeof send) => retry(circuitBreaker(work, { failures: 1 }), { delay: 0 });

  test.each([
    ['no reason', undefined],
    ['an error as its reason', new Error('left')],
    ['a text as its reason', 'left'],
  ])('a cancellation with %s is neither retried nor counted', async (_, reason) => {
    const call = guard(send);
    await cancel((signal) => call({ signal }), reason);
    await expectNoFailure(call);
  });

  test('nor is one by a signal that is no argument', async () => {
    let signal: AbortSignal;
    const call = guard(() => send({ signal }));
    await cancel((given) => ((signal = given), call()));
    signal = undefined;
    await expectNoFailure(call);
  });

  test('under @Abortable, the caller gets its reason and the request ends', async () => {
    const call = abortable(guard(send));
    const reason = new Error('left');
    const events = await eventsDuring(async () =>
      expect(await cancel((signal) => call({ signal }), reason)).toBe(reason),
    );
    expect(events.filter(({ type }) => type !== 'abort')).toEqual([]);
    await expectNoFailure(call);
  });

  test('a time limit is a failure, also as the cause of another error', async () => {
    void hang();
    const wrap = (cause: unknown) => Promise.reject(new Error('upstream', { cause }));
    const call = circuitBreaker(() => send({ signal: AbortSignal.timeout(1) }).catch(wrap), {
      failures: 1,
    });
    await expect(call()).rejects.toThrow('upstream');
    expect(control(call).stats().open).toBe(1);
  });

  test('a request that @Timeout aborts is a failure, and is reported once', async () => {
    void hang();
    const call = circuitBreaker(
      timeout(() => send({ signal: currentSignal() }), 1),
      { failures: 1 },
    );
    const events = await eventsDuring(() =>
      expect(call()).rejects.toMatchObject({ name: 'TimeoutError' }),
    );
    expect(events.map(({ type }) => type)).toEqual(['timeout', 'open']);
  });

  test('so is one that AbortSignal.timeout aborts', async () => {
    void hang();
    const call = circuitBreaker(() => send({ signal: AbortSignal.timeout(1) }), { failures: 1 });
    await expect(call()).rejects.toBeDefined();
    expect(control(call).stats().open).toBe(1);
  });

  test.each([
    ['before', (response: ServerResponse) => response.destroy()],
    [
      'during',
      (response: ServerResponse) =>
        response.writeHead(200, { 'content-length': 9 }).write('a', () => response.destroy()),
    ],
  ])('a connection that the server drops %s its answer is retried', async (_, drop) => {
    answer = drop;
    const read = (response: any) => response.text?.() ?? response.body?.text();
    await expect(retry(() => send().then(read), { delay: 0 })()).rejects.toBeDefined();
    expect(received).toHaveLength(3);
  });

  test('a 503 is retried, and the last one arrives as it is', async () => {
    const call = retry(send, { delay: 0, whenResult });
    answerWith([503], [503], [200], [503]);
    expect(await statusFrom(call())).toBe(200);
    expect(await statusFrom(call())).toBe(503);
    expect(received).toHaveLength(6);
  });

  test('a 503 opens the circuit, and a 404 does not', async () => {
    const call = circuitBreaker(send, { failures: 1, whenResult });
    answerWith([404], [503]);
    expect([await statusFrom(call()), await statusFrom(call())]).toEqual([404, 503]);
    await expect(call()).rejects.toMatchObject({ name: 'CircuitOpenError' });
  });

  test.each([
    ['seconds', '30'],
    ['a date', 'Tue, 01 Jan 2030 00:00:30 GMT'],
  ])('Retry-After in %s sets the wait', async (_, header) => {
    jest.spyOn(Date, 'now').mockReturnValue(Date.UTC(2030, 0, 1));
    answerWith([503, { 'Retry-After': header }]);
    const wait = deferred<number>();
    const call = retry(send, { whenResult, onRetry: (_error, _attempt, ms) => wait.resolve(ms) });
    void call();
    expect(await wait.promise).toBe(30_000);
    control(call).cancel();
  });

  test('a Retry-After of more than a minute ends the retries', async () => {
    answerWith([503, { 'Retry-After': '61' }]);
    expect(await statusFrom(retry(send, { whenResult })())).toBe(503);
    expect(received).toHaveLength(1);
  });

  test('a text body is sent again', async () => {
    answerWith([503], [200]);
    expect(await statusFrom(retry(send, { delay: 0, whenResult })({ body: 'order' }))).toBe(200);
    expect(received).toEqual(['order', 'order']);
  });

  test('a stream that was sent is not sent again empty', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    answerWith([503], [200]);
    const body = Readable.from([Buffer.from('order')]);
    expect(await statusFrom(retry(send, { delay: 0, whenResult })({ body }))).toBe(503);
    expect(received).toEqual(['order']);
    expect(warn).toHaveBeenCalledWith(expect.stringContaining('a call ran only once'));
  });
});

describe('bodies of fetch', () => {
  async function* chunks() {
    yield Buffer.from('order');
  }

  test.each<[string, () => Parameters<typeof fetch>]>([
    ['a Request', () => [new Request(url, { ...POST, body: 'order' })]],
    ['a web stream', () => [url, { ...POST, body: new Blob(['order']).stream() }]],
    ['a generator', () => [url, { ...POST, body: chunks() as any }]],
  ])('%s is sent once', async (_, args) => {
    jest.spyOn(console, 'warn').mockImplementation(() => {});
    answerWith([503], [200]);
    expect((await retry(fetch, { delay: 0, whenResult })(...args())).status).toBe(503);
    expect(received).toEqual(['order']);
  });

  test('a Request that each attempt clones is sent again', async () => {
    answerWith([503], [200]);
    const call = retry((request: Request) => fetch(request.clone()), { delay: 0, whenResult });
    expect((await call(new Request(url, { ...POST, body: 'order' }))).status).toBe(200);
    expect(received).toEqual(['order', 'order']);
  });
});

test.each<[string, () => Promise<unknown>]>([
  ['axios', () => http.get(url, { timeout: 1 })],
  ['axios on fetch', () => http.get(url, { timeout: 1, adapter: 'fetch' })],
  ['node:http', () => once(get(url, { signal: AbortSignal.timeout(1) }), 'response')],
])('the time limit of %s is a failure', async (_, send) => {
  void hang();
  const call = circuitBreaker(send, { failures: 1 });
  await expect(call()).rejects.toBeDefined();
  expect(control(call).stats().open).toBe(1);
});

test("a cancellation by axios's CancelToken is none", async () => {
  const { token, cancel } = axios.CancelToken.source();
  void hang().then(() => cancel('left'));
  const call = circuitBreaker(() => http.get(url, { cancelToken: token }), { failures: 1 });
  await expect(call()).rejects.toMatchObject({ name: 'CanceledError' });
  expect(control(call).stats().open).toBe(0);
});

test.each<[string, () => Promise<unknown>]>([
  ['undici.request', CLIENTS['undici.request']],
  ['an axios stream', () => http.get(url, { responseType: 'stream' })],
  ['http.get', () => new Promise((resolve) => get(url, resolve))],
])('a response of %s that is retried lets go of its connection', async (_, send) => {
  let closed: Promise<unknown>;
  answer = (response) => {
    closed = once(response, 'close');
    response.writeHead(503).write('more to come');
    answerWith([200]);
  };
  expect(await statusFrom(retry(send, { delay: 0, whenResult })())).toBe(200);
  await closed;
});
