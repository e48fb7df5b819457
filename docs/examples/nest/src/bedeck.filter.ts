import { type ArgumentsHost, Catch, HttpException } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import { CircuitOpenError, QueueFullError, RateLimitError, StoreError, TimeoutError } from 'bedeck';

function answerTo(error: Error): HttpException {
  // The error's own message names classes and methods, which a client should not see.
  if (error instanceof RateLimitError) return new HttpException('Too Many Requests', 429);
  if (error instanceof TimeoutError) return new HttpException('Gateway Timeout', 504);
  return new HttpException('Service Unavailable', 503);
}

@Catch(RateLimitError, CircuitOpenError, QueueFullError, StoreError, TimeoutError)
export class BedeckFilter extends BaseExceptionFilter {
  override catch(error: Error & { retryAfter?: number }, host: ArgumentsHost): void {
    if (error.retryAfter) {
      const response = host.switchToHttp().getResponse();
      const seconds = String(Math.ceil(error.retryAfter / 1_000));
      this.httpAdapterHost?.httpAdapter.setHeader(response, 'Retry-After', seconds);
    }
    super.catch(answerTo(error), host);
  }
}
