import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface Service {
  url: string;
  requests: number;
  close(): void;
}

/** A slow, flaky service on a loopback port: each answer takes 50 ms, and every fourth is a 503. */
export async function startService(): Promise<Service> {
  const server = createServer((request, response) => {
    const failing = ++service.requests % 4 === 0;
    setTimeout(() => {
      response.statusCode = failing ? 503 : 200;
      response.end(JSON.stringify({ name: `user ${request.url?.split('/').pop()}` }));
    }, 50);
  });
  await once(server.listen({ port: 0, host: '127.0.0.1', backlog: 2048 }), 'listening');
  const service: Service = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests: 0,
    close: () => server.close().closeAllConnections(),
  };
  return service;
}
