import { memoryStore, type RedisStore } from 'bedeck/redis';
import { cacheBehaviour } from '../cache/behaviour/suite';
import { flush } from '../support';

const stores: RedisStore[] = [];

beforeEach(() => jest.useFakeTimers());
afterEach(async () => {
  await Promise.all(stores.splice(0).map((store) => store.close()));
  jest.useRealTimers();
});

describe.each([
  ['in a memoryStore', undefined],
  ['in a memoryStore, with a local tier', {}],
])('a cache %s', (_, local) => {
  cacheBehaviour({
    options() {
      stores.push(memoryStore());
      return { store: stores.at(-1), namespace: 'n', local };
    },
    pass: async (ms) => jest.advanceTimersByTime(ms),
    idle: flush,
    bounded: false,
    scenarios: 100,
  });
});
