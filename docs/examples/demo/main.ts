import {
  CircuitBreaker,
  Concurrency,
  currentSignal,
  DIContainer,
  explain,
  PromiseCache,
  Retry,
  Timeout,
} from 'bedeck';
import { startService } from './service.js';

const CALLS = 1000;
const USERS = 10;

interface User {
  name: string;
}

const container = new DIContainer();

async function fetchUser(url: string, id: number, signal?: AbortSignal): Promise<User> {
  const response = await fetch(`${url}/users/${id}`, { signal });
  const user = (await response.json()) as User;
  if (!response.ok) throw Object.assign(new Error('No user'), { status: response.status });
  return user;
}

@container.Provide()
class PlainClient {
  @container.Inject('API_URL') declare url: string;

  getUser(id: number): Promise<User> {
    return fetchUser(this.url, id);
  }
}

@container.Provide()
class UserClient {
  @container.Inject('API_URL') declare url: string;

  @PromiseCache({ ttl: 60_000 })
  @Retry({ attempts: 5 })
  @CircuitBreaker({ failures: 5 })
  @Concurrency(4)
  @Timeout(2_000)
  getUser(id: number): Promise<User> {
    return fetchUser(this.url, id, currentSignal());
  }
}

async function measure(title: string, client: PlainClient): Promise<void> {
  const service = await startService();
  container.provide('API_URL', service.url);
  const calls = Array.from({ length: CALLS }, (_, index) => client.getUser(index % USERS));
  const failed = (await Promise.allSettled(calls)).filter(({ status }) => status === 'rejected');
  service.close();
  console.log(`${title}: ${service.requests} upstream requests, ${failed.length} failed calls`);
}

async function main(): Promise<void> {
  console.log(`${CALLS} concurrent calls for ${USERS} users, to a slow and flaky service\n`);
  await measure('Without decorators', container.inject(PlainClient));
  const client = container.inject(UserClient);
  await measure('With decorators', client);
  console.log(`\n${explain(client)}`);
}

void main();
