import { Readable } from 'node:stream';
import * as b from 'bedeck';
import FormData from 'form-data';

let warn: jest.SpyInstance;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation()));

class Upload {
  constructor(public file: unknown) {}
  describe() {}
}
class Dto {
  constructor(public file: unknown) {}
}

test.each<[string, (stream) => unknown]>([
  ['in an array', (stream) => [stream]],
  ['deep in options', (stream) => ({ request: { form: { files: [stream] } } })],
  ['in an instance', (stream) => new Upload(stream)],
  ['in a nested DTO', (stream) => ({ upload: new Dto(stream) })],
])('a stream %s is not read twice', async (_, wrap) => {
  const stream = Readable.from(['abc']);
  const work = jest.fn(async (_argument) => Promise.reject(await stream.toArray()));
  await expect(b.retry(work, { delay: 0 })(wrap(stream))).rejects.toEqual(['abc']);
  expect(work).toHaveBeenCalledTimes(1);
  expect(warn).toHaveBeenCalledWith(expect.stringMatching('a call ran only once'));
});

test('a form of form-data is sent once', async () => {
  const work = jest.fn((_form) => Promise.reject('down'));
  await expect(b.retry(work, { delay: 0 })(new FormData())).rejects.toBe('down');
  expect(work).toHaveBeenCalledTimes(1);
});

test('arguments with cycles, or a service that holds an iterator, are retried', async () => {
  const argument: any = { service: new Upload([].values()), bytes: Buffer.alloc(1e6) };
  argument.self = argument;
  const work = jest.fn((_argument) => Promise.reject('down'));
  await expect(b.retry(work, { delay: 0 })(argument)).rejects.toBe('down');
  expect(work).toHaveBeenCalledTimes(3);
});

test('a Response that is retried gives up its connection, and the last one keeps its body', async () => {
  const cancel = jest.fn();
  const work = async () => new Response(new ReadableStream({ cancel }), { status: 503 });
  const last = await b.retry(work, { delay: 0, whenResult: ({ ok }) => !ok })();
  expect([cancel.mock.calls.length, last.bodyUsed]).toEqual([2, false]);
});
