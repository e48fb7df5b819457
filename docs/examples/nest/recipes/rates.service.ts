import { Injectable } from '@nestjs/common';
import { ConfigService } from '@nestjs/config';
import { currentSignal, Retry, Timeout } from 'bedeck';

@Injectable()
export class RatesService {
  constructor(readonly config: ConfigService) {}

  @Retry({ attempts: (self) => self.config.get('RATES_ATTEMPTS', 3) })
  @Timeout((self) => self.config.get('RATES_TIMEOUT'))
  async latest(): Promise<unknown> {
    const response = await fetch(this.config.getOrThrow('RATES_URL'), { signal: currentSignal() });
    return response.json();
  }
}
