import type { TestContext } from 'node:test';
import { type INestApplication, Module, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';

/** The header that satisfies the guards of the example and of these tests. */
export const ADMIN = { 'x-role': 'admin' };

export interface Answer {
  status: number;
  headers: Headers;
  body: any;
}

export async function request(url: string, init?: RequestInit): Promise<Answer> {
  const response = await fetch(url, init);
  const text = await response.text();
  const isJson = response.headers.get('content-type')?.includes('json');
  const body = isJson ? JSON.parse(text) : text;
  return { status: response.status, headers: response.headers, body };
}

export interface Server {
  app: INestApplication;
  get(path: string, headers?: Record<string, string>): Promise<Answer>;
  swagger(): OpenAPIObject;
}

/** Serves a module on a free loopback port until the test ends. */
export async function serve(t: TestContext, metadata: ModuleMetadata): Promise<Server> {
  @Module(metadata)
  class Root {}

  const options = { logger: false, abortOnError: false, forceCloseConnections: true } as const;
  const app = await NestFactory.create(Root, options);
  t.after(() => app.close());
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  return {
    app,
    get: (path, headers) => request(url + path, { headers }),
    swagger: () => SwaggerModule.createDocument(app, new DocumentBuilder().build()),
  };
}

/** A promise that the test fulfils, to await an event or to hold a request open. */
export function gate<T = void>(): { opened: Promise<T>; open: (value: T) => void } {
  let open!: (value: T) => void;
  const opened = new Promise<T>((resolve) => (open = resolve));
  return { opened, open };
}
