import { type BeforeApplicationShutdown, Module } from '@nestjs/common';
import { APP_FILTER, HttpAdapterHost } from '@nestjs/core';
import { BedeckFilter } from './bedeck.filter.js';
import { PricesController } from './prices.controller.js';
import { PricesService } from './prices.service.js';
import { Supplier } from './supplier.js';
import { ViewsService } from './views.service.js';

@Module({
  controllers: [PricesController],
  providers: [
    PricesService,
    ViewsService,
    Supplier,
    { provide: APP_FILTER, useClass: BedeckFilter },
  ],
})
export class AppModule implements BeforeApplicationShutdown {
  constructor(private readonly host: HttpAdapterHost) {}

  beforeApplicationShutdown(): void {
    this.host.httpAdapter.getHttpServer().keepAliveTimeout = 1;
  }
}
