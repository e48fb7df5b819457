import type { TestContext } from 'node:test';
import {
  type INestApplication,
  type LoggerService,
  Module,
  type ModuleMetadata,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';

export const PLATFORMS = ['Express', 'Fastify'] as const;

export interface Server {
  app: INestApplication;
  url: string;
  /** What Nest logged as errors. */
  errors: unknown[];
  /** Closes the application, unless that has begun. */
  close(): Promise<void>;
}

/** Serves a module on a free loopback port until the test ends. */
export async function serve(
  t: TestContext,
  metadata: ModuleMetadata,
  platform: (typeof PLATFORMS)[number] = 'Express',
): Promise<Server> {
  @Module(metadata)
  class Root {}

  const errors: unknown[] = [];
  const logger: LoggerService = { log() {}, warn() {}, error: (error) => errors.push(error) };
  const adapter = platform === 'Express' ? new ExpressAdapter() : new FastifyAdapter();
  const app = await NestFactory.create(Root, adapter, { logger, abortOnError: false });
  let closing: Promise<void> | undefined;
  const close = () => (closing ??= app.close());
  t.after(() => (app.getHttpServer().closeAllConnections(), close()));
  await app.listen(0, '127.0.0.1');
  return { app, url: await app.getUrl(), errors, close };
}

/** A promise that the test fulfils, to await an event or to hold work open. */
export function gate<T = void>(): { opened: Promise<T>; open: (value: T) => void } {
  let open!: (value: T) => void;
  const opened = new Promise<T>((resolve) => (open = resolve));
  return { opened, open };
}

/** Resolves once `condition` holds, for what happens in a server and has no event. */
export async function until(condition: () => unknown): Promise<void> {
  const deadline = Date.now() + 15_000;
  while (!condition()) {
    if (Date.now() > deadline) throw new Error(`Still false: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
}

/** The warnings given from now on. */
export function warningsOf(t: TestContext): string[] {
  const warnings: string[] = [];
  t.mock.method(console, 'warn', (text: string) => warnings.push(text));
  return warnings;
}
