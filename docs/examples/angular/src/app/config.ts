import { provideHttpClient } from '@angular/common/http';
import {
  type ApplicationConfig,
  provideBrowserGlobalErrorListeners,
  provideZoneChangeDetection,
  provideZonelessChangeDetection,
} from '@angular/core';

export const config: ApplicationConfig = {
  providers: [
    provideBrowserGlobalErrorListeners(),
    provideHttpClient(),
    // Only the `zone` configuration in angular.json loads zone.js.
    'Zone' in globalThis ? provideZoneChangeDetection() : provideZonelessChangeDetection(),
  ],
};
