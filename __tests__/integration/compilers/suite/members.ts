import assert from 'node:assert/strict';
import { After, Before, Bind, control, Debounce, Memoize, Once, WithFields } from 'bedeck';
import { test } from './support.js';

test('a field that holds a function is decorated, for each instance', () => {
  @WithFields
  class Search {
    log: string[] = [];
    @Before(function (text: string) {
      this.log.push(`before ${text}`);
    })
    @Debounce(3_600_000)
    onInput = (text: string): void => void this.log.push(text);
    @Memoize make = () => ({});
    @Once static create = () => ({});
  }
  const search = new Search();
  ['a', 'b'].forEach((text) => search.onInput.call(undefined, text));
  control(search, 'onInput').flush();
  assert.deepEqual(search.log, ['before a', 'before b', 'b']);
  assert.equal(search.make(), search.make());
  assert.notEqual(search.make(), new Search().make());
  assert.equal(Search.create(), Search.create());
});

test('hooks take a getter and a setter', () => {
  const log: unknown[] = [];
  class Box {
    @After((size) => log.push(size)) get size() {
      return 1;
    }
    @Before((label) => log.push(label.length)) set label(_label: string) {}
  }
  const box = new Box();
  box.label = `size ${box.size}`;
  assert.deepEqual(log, [1, 6]);
});

test('a class given to @Bind as its context is refused', () => {
  class Context {}
  assert.throws(() => {
    class Button {
      // @ts-expect-error types refuse it too
      @Bind(Context) click() {}
    }
    return Button;
  }, /If you wrote @Bind\(\w*\), it takes no class; write @Bind/);
});
