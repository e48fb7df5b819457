import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { test, type TestContext } from 'node:test';
import { ConfigModule } from '@nestjs/config';
import { control } from 'bedeck';
import { RatesService } from '../recipes/rates.service.js';
import { serve } from './app.js';

/** The recipe's service, with these environment variables and a server that never answers. */
async function ratesWith(t: TestContext, variables: Record<string, string>) {
  const silent = createServer().listen(0, '127.0.0.1');
  await once(silent, 'listening');
  t.after(() => silent.close().closeAllConnections());
  const RATES_URL = `http://127.0.0.1:${(silent.address() as AddressInfo).port}`;
  Object.assign(process.env, { RATES_URL, ...variables });
  t.after(() => Object.keys(variables).forEach((name) => delete process.env[name]));

  const imports = [ConfigModule.forRoot({ ignoreEnvFile: true })];
  return (await serve(t, { imports, providers: [RatesService] })).app.get(RatesService);
}

test('limits come from environment variables', async (t) => {
  const rates = await ratesWith(t, { RATES_TIMEOUT: '7', RATES_ATTEMPTS: '2' });
  await assert.rejects(rates.latest(), { name: 'TimeoutError', message: /within 7 ms/ });
  assert.equal(control(rates, 'latest').stats().timeouts, 2);
});

for (const [problem, variables] of Object.entries<Record<string, string>>({
  missing: {},
  'no number': { RATES_TIMEOUT: '5s' },
})) {
  test(`a variable that is ${problem} fails the call, and names the member`, async (t) => {
    const rates = await ratesWith(t, variables);
    await assert.rejects(rates.latest(), { message: /@Timeout on RatesService\.latest: ms must/ });
  });
}
