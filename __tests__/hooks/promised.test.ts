import { Memoize, Promised, promised } from 'bedeck';

test('arguments that are left out do not shift the callbacks', async () => {
  class Search {
    @Promised
    @Memoize
    find(text?: string, limit?: number, resolve?, _reject?): any {
      resolve([text, limit]);
    }
  }
  const search = new Search();
  expect(await Promise.all([search.find(), search.find('a'), search.find('a', 1)])).toEqual([
    [undefined, undefined],
    ['a', undefined],
    ['a', 1],
  ]);
  const load: any = promised((config, resolve, _reject) => resolve(config ?? 'default'));
  expect(await load()).toBe('default');
});

test('a function may leave reject undeclared', async () => {
  expect(await promised((n: number, resolve: (value: number) => void) => resolve(n))(1)).toBe(1);
});

test('a parameter that is left out gets its default value', async () => {
  const find: any = promised(
    ({ text } = { text: 'a, (b' }, limit = Math.max(1, 2), resolve, _reject) =>
      resolve([text, limit]),
  );
  expect([await find(), await find({ text: 'c' })]).toEqual([
    ['a, (b', 2],
    ['c', 2],
  ]);
  const ready: any = promised((resolve, _reject, answer = 'yes') => resolve(answer));
  expect(await ready()).toBe('yes');
});
