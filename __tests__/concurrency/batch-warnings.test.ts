import { batch } from 'bedeck';
import { ObjectId } from 'bson';

let warn: jest.SpyInstance;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation()));

const objectId = (n: number) => new ObjectId(String(n).repeat(24));

test.each<[string, (n) => unknown, (n) => object]>([
  ['text for numbers', String, (id) => ({ id })],
  ['ObjectIds', objectId, (n) => ({ _id: objectId(n) })],
  ['ObjectIds for text', objectId, (n) => ({ id: String(objectId(n)) })],
])('rows in another order are noticed where the items are %s', async (_, item, row) => {
  const find = batch(async (_ids: unknown[]) => [1, 2].map(row));
  await find([1, 2].map(item));
  expect(warn).not.toHaveBeenCalled();
  await find([2, 1].map(item));
  expect(warn).toHaveBeenCalledWith(expect.stringMatching('in another order'));
});

test('a Response is warned of only when two callers get it', async () => {
  const load = batch(async (ids: number[]) => ids.map(() => new Response('')));
  await Promise.all([load([1]), load([2])]);
  expect(warn).not.toHaveBeenCalled();
  await Promise.all([load([1]), load([1])]);
  expect(warn).toHaveBeenCalledWith(expect.stringMatching('callers share a Response'));
});
