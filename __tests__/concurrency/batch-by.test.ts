import { batch } from 'bedeck';
import { ObjectId } from 'bson';

let warn: jest.SpyInstance;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation()));

const POSTS = [3, 1, 3, 2].map((author, id) => ({ id, author }));
const idsOf = (lists) => lists.map((rows) => rows.map(({ id }) => id));

test.each([Infinity, 2])(
  'each caller gets the rows of its items, in their order (%d)',
  async (maxSize) => {
    const select = async (authors: number[]) => {
      const wanted = authors.sort().splice(0);
      return [null, ...POSTS.filter(({ author }) => wanted.includes(author))];
    };
    const postsBy = batch(select, { by: (post) => post.author, maxSize });
    const lists = await Promise.all([postsBy([2, 9, 3]), postsBy([9]), postsBy([1, 2, 1])]);
    expect(idsOf(lists)).toEqual([[3, 0, 2], [], [1, 3, 1]]);
    expect(warn).not.toHaveBeenCalled();
  },
);

test('rows and items are compared as keys are', async () => {
  const id = (digit: string) => new ObjectId(digit.repeat(24));
  const find = batch(async (_ids: ObjectId[]) => [...'21'].map((n) => ({ id: n, _id: id(n) })), {
    by: (row) => row._id,
  });
  expect(idsOf(await Promise.all([find([id('1')]), find([id('2')])]))).toEqual([['1'], ['2']]);
});

test('a row that belongs to no item is warned of, and what is no row is refused', async () => {
  const by = (row) => row.id;
  expect(await batch(async (_ids) => [{ id: '1' }], { by })([1])).toEqual([]);
  expect(warn.mock.calls).toEqual([[expect.stringMatching('as the same type')]]);
  await expect(batch(async () => 1 as any, { by })([1])).rejects.toThrow('an array of rows');
  await expect(batch(async () => [new Error('mine')], { by })([1])).rejects.toThrow('mine');
});

test('without by, rows in the order of the database are warned of', async () => {
  const rows = (ids: number[]) => batch(async (_ids: number[]) => ids.map((id) => ({ id })));
  await Promise.all([rows([2, 1])([2, 1]), rows([7, 8])([2, 1])]);
  expect(warn).not.toHaveBeenCalled();
  await rows([1, 2])([2, 1]);
  expect(warn.mock.calls).toEqual([[expect.stringMatching('pass by: ')]]);
});
