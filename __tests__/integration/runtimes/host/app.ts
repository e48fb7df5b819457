import {
  AbortError,
  Bind,
  Debounce,
  DIContainer,
  Memoize,
  memoize,
  Mutex,
  Timeout,
  TimeoutError,
} from 'bedeck';
import { Route } from 'bedeck/app';
import { Validate } from 'bedeck/contract';
import { Observe } from 'bedeck/observe';
import { ObservableCache } from 'bedeck/rxjs';

const log = [];

@Bind
class Screen {
  @Debounce(1) onInput = async (text) => text;
}

class Store {
  runs = 0;

  @Memoize count() {
    return ++this.runs;
  }

  @Memoize make() {
    return {};
  }

  @Mutex async save(n) {
    log.push(`start ${n}`);
    await null;
    log.push(`end ${n}`);
  }

  @Timeout(1) hang() {
    return new Promise(() => {});
  }
}

async function report() {
  let runs = 0;
  const memoized = memoize(() => ++runs);
  const [store, frozen, screen] = [new Store(), Object.freeze(new Store()), new Screen()];
  await Promise.all([store.save(1), store.save(2)]);
  const error = await store.hang().catch((caught) => caught);

  let disposed = false;
  const container = new DIContainer().provideFactory('db', async () => ({
    state: 'open',
    dispose: () => (disposed = true),
  }));
  const { state } = await container.injectAsync('db');
  await container[Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose')]();

  return {
    entries: [Route, Validate, Observe, ObservableCache].map((each) => typeof each),
    memoized: [memoized({ a: 1 }), memoized({ a: 1 })],
    perInstance: [store.count(), store.count(), new Store().count()],
    frozen: frozen.make() === frozen.make(),
    keys: Reflect.ownKeys(store),
    locked: log,
    debounced: await Promise.all([screen.onInput('a'), screen.onInput('b')]),
    timedOut: [error.name, error instanceof TimeoutError, error instanceof AbortError],
    injected: state,
    disposed,
  };
}

report().then(
  (found) => print(JSON.stringify(found)),
  (error) => print(JSON.stringify(error.stack)),
);
