import type { IncomingMessage } from 'node:http';
import { Module } from '@nestjs/common';
import { configure } from 'bedeck';
import { ClsModule, ClsService } from 'nestjs-cls';

@Module({
  imports: [
    ClsModule.forRoot({
      global: true,
      middleware: {
        mount: true,
        // A real service takes the tenant from a token that it has verified.
        setup: (cls, request: IncomingMessage) => cls.set('tenant', request.headers['x-tenant']),
      },
    }),
  ],
})
export class TenantsModule {
  constructor(cls: ClsService) {
    configure({ partition: () => cls.get('tenant') });
  }
}
