import { EventEmitter, once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';

/** Serves a build and its API. An API request stays open until the test answers it. */
export async function serve(build) {
  const requests = [];
  const arrivals = new EventEmitter();
  let taken = 0;

  const server = createServer(async (request, response) => {
    const { url } = request;
    if (url.startsWith('/api/')) {
      requests.push({
        url,
        outcome: once(response, 'close').then(() =>
          response.writableEnded ? 'answered' : 'aborted',
        ),
        answer(body, status = 200) {
          response.writeHead(status, { 'cache-control': 'no-store' }).end(JSON.stringify(body));
        },
      });
      arrivals.emit('request');
      return;
    }
    const isScript = url.endsWith('.js');
    const body = await readFile(join(build, isScript ? url : 'index.html'));
    response.writeHead(200, { 'content-type': isScript ? 'text/javascript' : 'text/html' });
    response.end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    urls: () => requests.map(({ url }) => url),
    /** Waits for the first request that has not been handed out yet. */
    async next() {
      while (requests.length <= taken) await once(arrivals, 'request');
      return requests[taken++];
    },
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
