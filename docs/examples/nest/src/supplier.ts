import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, NotFoundException } from '@nestjs/common';

export interface Quote {
  sku: string;
  cents: number;
  /** Counts the supplier's answers, so that a cached one can be told from a new one. */
  serial: number;
}

const CENTS = new Map([
  ['tea', 350],
  ['coffee', 420],
]);

/** Stands in for a remote service. It hangs on the SKU `slow`, and fails on `broken`. */
@Injectable()
export class Supplier {
  private answers = 0;

  async quote(sku: string, signal: AbortSignal): Promise<Quote> {
    await sleep(sku === 'slow' ? 60_000 : 20, undefined, { signal });
    if (sku === 'broken') throw new Error('The supplier is down');
    const cents = CENTS.get(sku);
    if (cents === undefined) throw new NotFoundException(`No price for ${sku}`);
    return { sku, cents, serial: ++this.answers };
  }

  async saveViews(skus: string[]): Promise<void> {
    await sleep(20);
    console.log(`Saved views: ${skus.join(', ')}`);
  }
}
