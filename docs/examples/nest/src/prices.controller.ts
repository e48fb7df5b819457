import { Controller, Get, HttpCode, Param, Post, UseGuards } from '@nestjs/common';
import { invalidateTags, RateLimit } from 'bedeck';
import { AdminGuard } from './admin.guard.js';
import { PricesService } from './prices.service.js';
import type { Quote } from './supplier.js';
import { ViewsService } from './views.service.js';

@Controller('prices')
export class PricesController {
  constructor(
    private readonly prices: PricesService,
    private readonly views: ViewsService,
  ) {}

  @Get(':sku')
  async find(@Param('sku') sku: string): Promise<Quote> {
    const quote = await this.prices.find(sku);
    this.views.add(sku);
    return quote;
  }

  @RateLimit({ limit: 1, per: 60_000, onLimit: 'reject' })
  @Post('refresh')
  @HttpCode(204)
  @UseGuards(AdminGuard)
  async refresh(): Promise<void> {
    await invalidateTags('prices');
  }
}
