import { fakeAsync, flush } from '@angular/core/testing';
import * as b from 'bedeck';
import { expect, test } from 'vitest';

declare const Zone: any;

/** Every promise here is made by `then`, since `fakeAsync` cannot follow an `await`. */
const later = <T>(value: T) => new Promise<T>((resolve) => setTimeout(resolve, 10, value));

class Service {
  @b.Batch batch(ids: number[]) {
    return later(ids.map(() => ids.length));
  }
  @b.BeforeAsync(() => later(undefined)) before() {
    return later('before');
  }
  @b.AfterAsync(() => later(undefined)) after() {
    return later('after');
  }
  @b.Debounce(300) debounced(n: number) {
    return later(n);
  }
  @b.Timeout(100) @b.Mutex @b.Retry(2) @b.PromiseCache() stacked(n: number) {
    return later(n);
  }
  @b.RateLimit({ limit: 1, per: 1000 }) paced(n: number) {
    return later(n);
  }
}

function useContainer() {
  const container = new b.DIContainer().provideFactory('db', () =>
    later({ dispose: () => later(undefined) }),
  );
  return container
    .injectAsync('db')
    .then(() => container.dispose())
    .then(() => 'disposed');
}

const tasks = [1, 2, 3].map((n) => () => later(n));
const CASES: [string, (service: Service) => Promise<unknown>[], unknown[]][] = [
  ['@Batch', (service) => [service.batch([1]), service.batch([2])], [[2], [2]]],
  ['@BeforeAsync', (service) => [service.before()], ['before']],
  ['@AfterAsync', (service) => [service.after()], ['after']],
  ['@Debounce', (service) => [service.debounced(1), service.debounced(2)], [2, 2]],
  ['a stack', (service) => [service.stacked(1), service.stacked(2)], [1, 2]],
  ['@RateLimit', (service) => [service.paced(1), service.paced(2)], [1, 2]],
  ['drain', (service) => [service.debounced(1), b.drain(service)], [1, undefined]],
  ['executeInParallel', () => [b.executeInParallel(tasks, 2)], [[1, 2, 3]]],
  ['executeInBatch', () => [b.executeInBatch(tasks, 2)], [[1, 2, 3]]],
  ['a container', () => [useContainer()], ['disposed']],
];

test.each(CASES)('%s advances under fakeAsync', (_name, start, expected) => {
  let results: unknown;
  // Karma and Jest give each test such a zone by themselves.
  const zone = Zone.current.fork(new Zone.ProxyZoneSpec());
  zone.run(
    fakeAsync(() => {
      void Promise.all(start(new Service())).then((all) => (results = all));
      flush();
    }),
  );
  expect(results).toEqual(expected);
});
