import { Observe } from 'bedeck/observe';
import { isCollected } from '../support';

let heard: string[];
const as = (field: string) => (path) => void heard.push(`${field} ${path}`);
beforeEach(() => (heard = []));

const card = () => ({ n: 0, due: new Date(0), tags: [] });

class Board {
  @Observe(as('todo')) todo: any = [card()];
  @Observe(as('done')) done: any = [];
  @Observe(as('selected'), { ignoreKeys: ['n'] }) selected: any = null;
}

const ways: [string, (board: Board, to: string, item: unknown) => unknown][] = [
  ['push', (board, to, item) => board[to].push(item)],
  ['an index', (board, to, item) => (board[to][0] = item)],
  ['a new array', (board, to, item) => (board[to] = [...board[to], item])],
];

describe.each(ways)('an item put in another field by %s', (_, put) => {
  test('keeps a working date, and both fields hear of changes', () => {
    const board = new Board();
    put(board, 'done', board.todo[0]);
    heard = [];
    const [item] = board.done;
    item.due.setTime(5);
    item.n++;
    item.tags.push('a');
    expect([item.due.getTime(), JSON.stringify(item.due)]).toEqual([
      5,
      JSON.stringify(new Date(5)),
    ]);
    expect(heard.sort()).toEqual(
      ['done', 'todo'].flatMap((field) => ['due', 'n', 'tags'].map((key) => `${field} 0.${key}`)),
    );
  });

  test.each(ways)('is heard by its owner alone after going back and forth (%s)', (_, putBack) => {
    const board = new Board();
    for (let round = 0; round < 50; round++) {
      put(board, 'done', board.todo[0]);
      board.todo.length = 0;
      putBack(board, 'todo', board.done[0]);
      board.done.length = 0;
    }
    heard = [];
    board.todo[0].due.setTime(5);
    board.todo[0].n++;
    expect(heard).toEqual(['todo 0.due', 'todo 0.n']);
    expect(board.todo[0].due.getTime()).toBe(5);
  });
});

test.each(ways)('an item put in a list by %s is found there', (_, put) => {
  const board = new Board();
  const [item] = board.todo;
  put(board, 'done', item);
  const { done } = board;
  expect([done.includes(item), done.indexOf(done[0]), done.includes(card())]).toEqual([
    true,
    0,
    false,
  ]);
});

test('an item that is popped from one field and pushed to another belongs to that one', () => {
  const board = new Board();
  board.done.push(board.todo.pop());
  board.done[0].due.setTime(5);
  expect([board.done[0].due.getTime(), heard]).toEqual([5, ['todo ', 'done ', 'done 0.due']]);
});

test('a set, a map and an initial value take items of another field', () => {
  const board = new Board();
  const [item] = board.todo;
  const { set, map } = Object.assign(board, { done: { set: new Set(), map: new Map() } }).done;
  class Editor {
    @Observe(as('editor')) card = item;
  }
  heard = [];
  set.add(item);
  map.set('key', item);
  const items = [...set, map.get('key'), new Editor().card];
  expect(items.map(({ due }) => due.getTime())).toEqual([0, 0, 0]);
  expect([set.has(item), set.delete(item), set.size]).toEqual([true, true, 0]);
  expect(heard).toEqual(['done set', 'done map', 'done set']);
});

test('each field hears under its own path and options, for as long as it holds the item', () => {
  const board = new Board();
  board.selected = board.todo[0];
  board.todo = [card(), ...board.todo];
  heard = [];
  board.selected.tags.push('a');
  board.todo[1].n++;
  board.todo[1].title = 'new';
  expect(heard.splice(0)).toEqual([
    'selected tags',
    'todo 1.tags',
    'todo 1.n',
    'todo 1.title',
    'selected title',
  ]);
  board.todo.pop();
  board.selected.title = 'gone';
  board.todo = [board.selected];
  board.selected.title = 'back';
  expect(heard).toEqual(['todo ', 'selected title', 'todo ', 'selected title', 'todo 0.title']);
});

test('an item does not keep the instances that held it alive', async () => {
  const item = card();
  expect(await isCollected(new WeakRef(Object.assign(new Board(), { selected: item })))).toBe(true);
  expect(item.n).toBe(0);
});
