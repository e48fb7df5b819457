import {
  applyTo,
  clearCaches,
  control,
  Invalidates,
  invalidates,
  invalidateTags,
  Memoize,
  memoize,
  PromiseCache,
  promiseCache,
} from 'bedeck';
import { classWith, instanceWith, isCollected, manual } from '../support';

const counter = () => {
  let runs = 0;
  return (..._args) => ++runs;
};

test('a tag reaches every instance and member, at once', () => {
  const Subject = classWith(counter(), Memoize({ tags: (id) => ['all', `id:${id}`] }));
  const [a, b] = [new Subject(), new Subject()];
  const read = () => [a.m(1), a.m(2), b.m(1)];
  read();
  invalidateTags('id:1', 'unknown');
  expect(read()).toEqual([4, 2, 5]);
  invalidateTags('all');
  expect(read()).toEqual([6, 7, 8]);
  expect(() => invalidateTags(['all'] as any)).toThrow('a tag must be a string');
});

test('a tag reaches a pending run and a store', async () => {
  const { runs, work } = manual();
  const store = new Map();
  const fn = promiseCache(work, { tags: ['t'], store });
  const calls = [fn('kept'), fn('pending')];
  runs[0].resolve(1);
  await calls[0];
  await invalidateTags('t');
  runs[1].resolve(2);
  expect([await calls[1], store.size]).toEqual([2, 0]);
});

test('a faulty tags function fails the call and leaves nothing', () => {
  const fn = memoize(counter(), { tags: () => [1] as any });
  expect(fn).toThrow('the result of tags must be an array of strings');
  expect(control(fn).stats()).toMatchObject({ size: 0, pending: 0 });
});

test('tags do not keep an instance alive', async () => {
  const Subject = classWith(
    function () {
      return this;
    },
    Memoize({ tags: ['alive'] }),
  );
  expect(await isCollected(new WeakRef(new Subject().m()))).toBe(true);
  await expect(invalidateTags('alive')).resolves.toBeUndefined();
});

test('@Invalidates acts once the write has succeeded', async () => {
  const read = memoize(counter(), { tags: (id) => [`user:${id}`] });
  const { runs, work } = manual();
  const writer = instanceWith(
    work,
    Invalidates((id) => [`user:${id}`]),
  );
  read(1);
  const [failed, written] = [writer.m(1), writer.m(1)];
  runs[0].reject(new Error('no'));
  await expect(failed).rejects.toThrow('no');
  expect(read(1)).toBe(1);
  runs[1].resolve('saved');
  expect([await written, read(1)]).toEqual(['saved', 2]);
  expect([invalidates(() => 'sync', ['user:1'])(), read(1)]).toEqual(['sync', 3]);
});

test("@Invalidates does not fail a write for a store's failure", async () => {
  const store = Object.assign(new Map(), { clear: () => Promise.reject(new Error('down')) });
  await promiseCache(async () => 1, { store, tags: ['flaky'] })();
  const onError = jest.fn();
  expect(await invalidates(async () => 'saved', ['flaky'], { onError })()).toBe('saved');
  expect(onError.mock.calls[0][0].name).toBe('StoreError');
});

test('clearCaches() empties everything in memory', async () => {
  const store = new Map([['filled', 0]]);
  memoize(counter(), store);
  const subject = instanceWith(counter(), Memoize);
  const { runs, work } = manual();
  const slow = instanceWith(work, PromiseCache);
  const before = [subject.m(), slow.m()];
  clearCaches();
  expect([store.size, control(subject, 'm').stats().size, subject.m()]).toEqual([0, 0, 2]);
  runs[0].resolve();
  await before[1];
  expect(slow.m()).not.toBe(before[1]);
});

test('clear() on a method covers every instance, and only that method', () => {
  const Subject = classWith(counter(), Memoize);
  const [a, b, other] = [new Subject(), new Subject(), memoize(counter())];
  expect([a.m(), b.m(), other()]).toEqual([1, 2, 1]);
  control(a, 'm').clear();
  expect([a.m(), b.m()]).toEqual([3, 2]);
  control(a.m).clear();
  expect([a.m(), b.m(), other()]).toEqual([4, 5, 1]);
});

test('fixed tags reach stored results that were never read', async () => {
  const fn = memoize(counter(), { tags: ['filled'], store: new Map([['k', 'old']]) });
  await invalidateTags('filled');
  expect(fn('k')).toBe(1);
});

test('a named cache on a plain object is its own', async () => {
  const load = (value) => applyTo({ load: async () => value }, 'load', PromiseCache('all')).load();
  expect([await load(1), await load(2)]).toEqual([1, 2]);
});
