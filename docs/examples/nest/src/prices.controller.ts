import { Controller, Get, HttpCode, Param, Post, UseGuards } from '@nestjs/common';
import { invalidateTags, RateLimit } from 'bedeck';
import { AdminGuard } from './admin.guard.js';
import { PricesService } from './prices.service.js';
import type { Quote } from './supplier.js';

@Controller('prices')
export class PricesController {
  constructor(private readonly prices: PricesService) {}

  @Get(':sku')
  find(@Param('sku') sku: string): Promise<Quote> {
    return this.prices.find(sku);
  }

  @RateLimit({ limit: 1, per: 60_000, onLimit: 'reject' })
  @Post('refresh')
  @HttpCode(204)
  @UseGuards(AdminGuard)
  async refresh(): Promise<void> {
    await invalidateTags('prices');
  }
}
