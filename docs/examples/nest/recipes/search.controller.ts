import type { ServerResponse } from 'node:http';
import { Controller, createParamDecorator, Get, HttpException, Query } from '@nestjs/common';
import { Abortable, SingleFlight } from 'bedeck';
import { SearchIndex } from './search-index.js';

/** A signal that aborts when the client disconnects. */
export const ClientSignal = createParamDecorator((_data, context): AbortSignal => {
  const reply = context.switchToHttp().getResponse();
  const response: ServerResponse = reply.raw ?? reply; // Fastify's or Express's
  const controller = new AbortController();
  const onClose = (): void => {
    // Nest would log any other kind of reason as an error.
    if (!response.writableEnded) controller.abort(new HttpException('Client Closed Request', 499));
  };
  if (response.closed) onClose();
  else response.once('close', onClose);
  return controller.signal;
});

@Controller('search')
export class SearchController {
  constructor(private readonly index: SearchIndex) {}

  @Get()
  @Abortable
  @SingleFlight
  search(@Query('q') text: string, @ClientSignal() signal: AbortSignal): Promise<string[]> {
    return this.index.search(text, signal);
  }
}
