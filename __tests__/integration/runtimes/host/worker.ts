import {
  Batch,
  CircuitBreaker,
  Concurrency,
  control,
  Debounce,
  DIContainer,
  Memoize,
  Mutex,
  PromiseCache,
  RateLimit,
  Retry,
  SingleFlight,
  Timeout,
} from 'bedeck';
import { Observe } from 'bedeck/observe';

type Host = { process?: typeof process };
const hooks = (globalThis as Host).process?.getBuiltinModule('node:async_hooks');
const storage = hooks && new hooks.AsyncLocalStorage<string>();

/** Only the request that a body belongs to can read it, so this fails in any other. */
async function forward(request: Request): Promise<string> {
  const id = await request.text();
  if (storage && storage.getStore() !== id) throw new Error(`${id} ran as ${storage.getStore()}`);
  const response = await fetch(`http://origin/api/${id}`);
  if (!response.ok) throw new Error('the origin failed');
  return response.json();
}

class Service {
  @Mutex mutex(request: Request) {
    return forward(request);
  }

  @Concurrency(2) two(request: Request) {
    return forward(request);
  }

  @Mutex({ queueTimeout: 50 }) impatient(request: Request) {
    return forward(request);
  }

  @Mutex({ maxQueue: 0 }) refusing(request: Request) {
    return forward(request);
  }

  @Timeout(30_000) @Mutex @Retry(2) stacked(request: Request) {
    return forward(request);
  }

  @RateLimit({ limit: 1, per: 150 }) async paced(request: Request) {
    const startedAt = Date.now();
    await request.text();
    return startedAt;
  }

  @RateLimit({ limit: 1, per: 2500 }) slow(request: Request) {
    return request.text();
  }

  @CircuitBreaker({ failures: 1, resetAfter: 300 }) guarded(request: Request) {
    return forward(request);
  }

  @PromiseCache({ key: () => 1, tags: ['all'] }) cached(request: Request) {
    return forward(request);
  }

  @SingleFlight({ key: () => 1 }) shared(request: Request) {
    return forward(request);
  }

  @Memoize double(n: number) {
    return n * 2;
  }

  @Concurrency(3) async identity(n: number) {
    return n;
  }

  /** More calls than a request may have timers. */
  async crowd() {
    return (await Promise.all(Array.from({ length: 11_000 }, (_, n) => this.identity(n)))).length;
  }

  async local() {
    const loader = new Loader();
    const container = new DIContainer().provideFactory('db', async () => 'open');
    loader.items = [];
    loader.items.push(1);
    return Promise.all([
      ...[loader.load([1]), loader.load([2]), loader.save(1), loader.save(2)],
      ...[container.injectAsync('db'), loader.changes, this.double(2)],
    ]);
  }
}

class Loader {
  changes = 0;
  @Observe(function (this: Loader) {
    this.changes++;
  })
  declare items: number[];

  @Batch async load(ids: number[]) {
    return ids.map((id) => `${id} of ${ids.length}`);
  }

  @Debounce(5) async save(n: number) {
    return n;
  }
}

const service = new Service();
// No request is running here, and timers are forbidden.
await service.identity(0);

type Member = keyof Service & 'mutex';

interface Context {
  waitUntil(promise: Promise<unknown>): void;
}

async function handle(request: Request, ctx: Context): Promise<unknown> {
  const [, verb, member] = new URL(request.url).pathname.split('/') as [string, string, Member];
  if (verb === 'stats') return control(service, member).stats();
  const id = request.headers.get('id')!;
  const result = storage
    ? storage.run(id, () => service[member](request))
    : service[member](request);
  if (verb === 'call') return result;
  // Answering first ends the request, and with it all work that is not kept.
  if (verb === 'keep') ctx.waitUntil(result);
  return fetch('http://origin/api/leaving').then(() => 'left');
}

export default {
  fetch: (request: Request, _env: unknown, ctx: Context) =>
    handle(request, ctx).then(
      (value) => Response.json(value),
      (error: Error) => Response.json(error.name === 'Error' ? error.message : error.name),
    ),
};
