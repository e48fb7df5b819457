import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { CircuitBreaker, currentSignal, dispose, PromiseCache, Retry, Timeout } from 'bedeck';
import { type Quote, Supplier } from './supplier.js';

@Injectable()
export class PricesService implements OnApplicationShutdown {
  constructor(private readonly supplier: Supplier) {}

  @PromiseCache({ ttl: 60_000, tags: ['prices'] })
  @Retry(2)
  @CircuitBreaker({ failures: 2, resetAfter: 30_000, key: (sku) => sku })
  @Timeout(1_000)
  find(sku: string): Promise<Quote> {
    return this.supplier.quote(sku, currentSignal());
  }

  // Every request has been answered by now, and nobody needs the reads that are left.
  onApplicationShutdown(): void {
    dispose(this);
  }
}
