import { Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { BedeckFilter } from './bedeck.filter.js';
import { PricesController } from './prices.controller.js';
import { PricesService } from './prices.service.js';
import { Supplier } from './supplier.js';

@Module({
  controllers: [PricesController],
  providers: [PricesService, Supplier, { provide: APP_FILTER, useClass: BedeckFilter }],
})
export class AppModule {}
