import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Debounce, drain } from 'bedeck';
import { Supplier } from './supplier.js';

@Injectable()
export class ViewsService implements OnApplicationShutdown {
  private readonly unsaved: string[] = [];

  constructor(private readonly supplier: Supplier) {}

  add(sku: string): void {
    this.unsaved.push(sku);
    this.save().catch(console.error);
  }

  @Debounce(10_000, { maxWait: 60_000 })
  private async save(): Promise<void> {
    await this.supplier.saveViews(this.unsaved.splice(0));
  }

  onApplicationShutdown(): Promise<void> {
    return drain(this);
  }
}
